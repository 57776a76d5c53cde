title: Cash-Mazzia 34 (mild), Bratu's problem (the lower solution)
constants:
  lam: 1
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - y'' + lam*exp(y) = 0
conditions:
  - y(0) = 0
  - y(1) = 0
