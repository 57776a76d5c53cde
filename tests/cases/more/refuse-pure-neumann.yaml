title: Insulated rod with a balanced source
states: {T: 2}
segments:
  - from: 0
    to: 1
    equations:
      - T'' = cos(pi*x)
conditions:
  - T'(0) = 0
  - T'(1) = 0
