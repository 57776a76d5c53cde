title: Stiff relaxation onto a cosine, after Prothero and Robinson
variable: t
states: {y: 1}
segments:
  - from: 0
    to: 10
    equations:
      - y' = -1e6*(y - cos(t)) - sin(t)
conditions:
  - y(0) = 0
