title: Third radial mode of a drum, singular at the centre
variable: r
parameters:
  k: 8.5
states: {u: 2}
segments:
  - from: 0
    to: 1
    equations:
      - u'' + u'/r + k^2*u = 0
conditions:
  - u(0) = 1
  - u'(0) = 0
  - u(1) = 0
guess:
  u: cos(5*pi*r/2)/(1 + 3*r^2)
