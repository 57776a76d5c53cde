title: Cash-Mazzia 22 (mild), convection and quadratic reaction, left layer
constants:
  eps: 0.1
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - eps*y'' + y' + y^2 = 0
conditions:
  - y(0) = 0
  - y(1) = 1/2
