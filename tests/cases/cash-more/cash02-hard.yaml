title: Cash-Mazzia 2 (hard), convection-diffusion, right layer
constants:
  eps: 1.0e-6
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - eps*y'' - y' = 0
conditions:
  - y(0) = 1
  - y(1) = 0
