title: Twentieth mode of a string whose density falls along it
parameters:
  lam: 8000
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - y'' + lam*y/(1 + x)^2 = 0
conditions:
  - y(0) = 0
  - y(1) = 0
  - y'(0) = 1
guess:
  y: sin(20*pi*log(1 + x)/log(2))/90
