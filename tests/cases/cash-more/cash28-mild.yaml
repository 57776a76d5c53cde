title: Cash-Mazzia 28 (mild), Lagerstrom-Cole equation, falling left layer
constants:
  eps: 0.1
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - eps*y'' + y*y' - y = 0
conditions:
  - y(0) = 1
  - y(1) = 3/2
