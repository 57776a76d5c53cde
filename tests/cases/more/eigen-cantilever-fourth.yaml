title: Fourth mode of a cantilever
parameters:
  lam: 14000
states: {w: 4}
segments:
  - from: 0
    to: 1
    equations:
      - w'''' = lam*w
conditions:
  - w(0) = 0
  - w'(0) = 0
  - w''(1) = 0
  - w'''(1) = 0
  - w(1) = 1
guess:
  w: (cos(11*x) - sin(11*x) - exp(-11*x))/2
