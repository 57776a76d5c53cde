title: Cash-Mazzia 20 (mild), quadratic in the slope, corner at 0.745
constants:
  eps: 0.1
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - eps*y'' + y'^2 = 1
conditions:
  - y(0) = 1.745 + eps*(log1p(exp(-1.49/eps)) - log(2))
  - y(1) = 1.255 + eps*(log1p(exp(-0.51/eps)) - log(2))
