title: Cash-Mazzia 13 (hard), forced reaction-diffusion, left layer
constants:
  eps: 1.0e-10
states: {y: 2}
segments:
  - from: -1
    to: 1
    equations:
      - eps*y'' - y = -(1 + eps*pi^2)*cos(pi*x)
conditions:
  - y(-1) = 0
  - y(1) = -1
