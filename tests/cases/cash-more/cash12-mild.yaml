title: Cash-Mazzia 12 (mild), forced reaction-diffusion, right layer
constants:
  eps: 0.01
states: {y: 2}
segments:
  - from: -1
    to: 1
    equations:
      - eps*y'' - y = -(1 + eps*pi^2)*cos(pi*x)
conditions:
  - y(-1) = -1
  - y(1) = 0
