title: Two conditions that say the same
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - y'' = y
conditions:
  - y(0) + y(1) = 1
  - y(0)/3 = (1 - y(1))/3
