title: Insulated rod with a net source
states: {T: 2}
segments:
  - from: 0
    to: 1
    equations:
      - (1 + x)*T'' + T' = -1
conditions:
  - T'(0) = 0
  - T'(1) = 0
