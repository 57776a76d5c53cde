title: Ground state of a finite square well
constants:
  depth: 10
parameters:
  E: 2
states: {psi: 2}
segments:
  - from: -inf
    to: -1
    equations:
      - -psi'' + depth*psi = E*psi
  - to: 1
    equations:
      - -psi'' = E*psi
  - to: inf
    equations:
      - -psi'' + depth*psi = E*psi
conditions:
  - psi(-inf) = 0
  - psi(inf) = 0
  - integral(psi^2) = 1
guess:
  psi: exp(-x^2)
