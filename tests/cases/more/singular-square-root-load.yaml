title: A load that is infinite, but integrable, at one end
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - y'' = 1/sqrt(x)
conditions:
  - y(0) = 0
  - y(1) = 0
