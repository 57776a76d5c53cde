title: Third excited state of the quantum oscillator
parameters:
  E: 3.3
states: {psi: 2}
segments:
  - from: -inf
    to: inf
    equations:
      - -psi''/2 + x^2*psi/2 = E*psi
conditions:
  - psi(-inf) = 0
  - psi(inf) = 0
  - integral(psi^2) = 1
guess:
  psi: 0.6*(x^3 - x)*exp(-x^2/2)
