title: A state and a parameter that are exactly zero
parameters:
  load: 0.1
states: {y: 2, z: 2}
segments:
  - from: 0
    to: 1
    equations:
      - y'' + y = z^2 + load
      - z'' = (1 + y^2)*z + y'' + y - load
conditions:
  - y(0) = 0
  - y'(0) = 1
  - y(1) = sin(1)
  - z(0) = 0
  - z(1) = 0
guess:
  z: x*(1 - x)/10
