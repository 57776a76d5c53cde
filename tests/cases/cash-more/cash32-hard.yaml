title: Cash-Mazzia 32 (hard), flow in a channel with injection
constants:
  lam: 1.0e+4
states: {y: 4}
segments:
  - from: 0
    to: 1
    equations:
      - y'''' = lam*(y'*y'' - y*y''')
conditions:
  - y(0) = 0
  - y'(0) = 0
  - y(1) = 1
  - y'(1) = 0
