title: Cash-Mazzia 26 (mild), Lagerstrom-Cole equation, a layer at each end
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
  - y(1) = -1/3
