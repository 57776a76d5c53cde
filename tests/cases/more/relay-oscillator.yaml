title: A relay that switches when the state crosses zero
variable: t
states: {y: 2}
segments:
  - from: 0
    to: 3
    equations:
      - y'' = -sign(y)
conditions:
  - y(0) = 1
  - y'(0) = 0
