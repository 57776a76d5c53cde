title: A solution that blows up inside the domain
states: {y: 1}
segments:
  - from: 0
    to: 2
    equations:
      - y' = y^2
conditions:
  - y(0) = 1
