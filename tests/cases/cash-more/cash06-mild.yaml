title: Cash-Mazzia 6 (mild), forced turning point, shock at 0
constants:
  eps: 0.01
states: {y: 2}
segments:
  - from: -1
    to: 1
    equations:
      - eps*y'' + x*y' = -eps*pi^2*cos(pi*x) - pi*x*sin(pi*x)
conditions:
  - y(-1) = -2
  - y(1) = 0
