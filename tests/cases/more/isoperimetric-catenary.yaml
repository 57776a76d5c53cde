title: A hanging chain of given length, with its multiplier unknown
parameters:
  level: -1.5
states: {y: 2}
segments:
  - from: -1
    to: 1
    equations:
      - (y - level)*y'' = 1 + y'^2
conditions:
  - y(-1) = 0
  - y(1) = 0
  - integral(sqrt(1 + y'^2)) = 3
guess:
  y: x^2 - 1
