title: Lane-Emden polytrope of index 3, with its radius unknown
parameters:
  radius: 6
states: {y: 2}
segments:
  - from: 0
    to: radius
    equations:
      - y'' + 2/x*y' + y^3 = 0
conditions:
  - y(0) = 1
  - y'(0) = 0
  - y(radius) = 0
guess:
  y: (1 - x^2/36)/(1 + x^2/6)
