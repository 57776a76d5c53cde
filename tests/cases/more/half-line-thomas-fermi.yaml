title: Thomas-Fermi atom, singular at 0 and with a power-law tail
states: {y: 2}
segments:
  - from: 0
    to: inf
    equations:
      - y'' = y^1.5/sqrt(x)
conditions:
  - y(0) = 1
  - y(inf) = 0
guess:
  y: 1/(1 + x/2)^3
