title: Cash-Mazzia 3 (hard), variable convection, smooth solution
constants:
  eps: 1.0e-6
states: {y: 2}
segments:
  - from: -1
    to: 1
    equations:
      - eps*y'' + (2 + cos(pi*x))*y' - y = -(1 + eps*pi^2)*cos(pi*x) - (2 + cos(pi*x))*pi*sin(pi*x)
conditions:
  - y(-1) = -1
  - y(1) = -1
