title: A cable that sags through the floor
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - y'' = 8.01
conditions:
  - y(0) = 1
  - y(1) = 1
require:
  - y >= 0
