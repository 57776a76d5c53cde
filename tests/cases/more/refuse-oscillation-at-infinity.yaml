title: An undamped oscillator asked to come to rest
states: {y: 2}
segments:
  - from: 0
    to: inf
    equations:
      - y'' + y = 0
conditions:
  - y(0) = 1
  - y(inf) = 0
