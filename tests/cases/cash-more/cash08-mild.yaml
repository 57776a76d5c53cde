title: Cash-Mazzia 8 (mild), convection-diffusion, rising left layer
constants:
  eps: 0.1
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - eps*y'' + y' = 0
conditions:
  - y(0) = 1
  - y(1) = 2
