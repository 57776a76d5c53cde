title: Falkner-Skan flow past a right-angled wedge
constants:
  beta: 0.5
states: {f: 3}
segments:
  - from: 0
    to: inf
    equations:
      - f''' + f*f'' + beta*(1 - f'^2) = 0
conditions:
  - f(0) = 0
  - f'(0) = 0
  - f'(inf) = 1
guess:
  f: x - 1 + exp(-x)
