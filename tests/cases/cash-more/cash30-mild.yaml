title: Cash-Mazzia 30 (mild), Lagerstrom-Cole equation, shock at 1/3
constants:
  eps: 0.1
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - eps*y'' + y*y' - y = 0
conditions:
  - y(0) = -7/6
  - y(1) = 3/2
