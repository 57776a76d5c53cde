title: A load that changes sign away from any junction
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - y'' = sign(x - 1/sqrt(2))
conditions:
  - y(0) = 0
  - y(1) = 0
