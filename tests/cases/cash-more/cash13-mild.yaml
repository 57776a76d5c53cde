title: Cash-Mazzia 13 (mild), forced reaction-diffusion, left layer
constants:
  eps: 0.01
states: {y: 2}
segments:
  - from: -1
    to: 1
    equations:
      - eps*y'' - y = -(1 + eps*pi^2)*cos(pi*x)
conditions:
  - y(-1) = 0
  - y(1) = -1
