title: Cash-Mazzia 10 (hard), turning point, shock at 0
constants:
  eps: 1.0e-10
states: {y: 2}
segments:
  - from: -1
    to: 1
    equations:
      - eps*y'' + x*y' = 0
conditions:
  - y(-1) = 0
  - y(1) = 2
