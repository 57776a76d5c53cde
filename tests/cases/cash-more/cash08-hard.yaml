title: Cash-Mazzia 8 (hard), convection-diffusion, rising left layer
constants:
  eps: 1.0e-6
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - eps*y'' + y' = 0
conditions:
  - y(0) = 1
  - y(1) = 2
