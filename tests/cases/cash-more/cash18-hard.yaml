title: Cash-Mazzia 18 (hard), convection-diffusion, decaying left layer
constants:
  eps: 1.0e-6
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - eps*y'' = -y'
conditions:
  - y(0) = 1
  - y(1) = exp(-1/eps)
