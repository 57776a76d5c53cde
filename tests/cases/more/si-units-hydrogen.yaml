title: Ground state of hydrogen, in metres and joules
variable: r
constants:
  hbar: 1.054571817e-34
  mass: 9.1093837015e-31
  coulomb: 2.307077552e-28
parameters:
  E: -2e-18
states: {u: 2}
segments:
  - from: 0
    to: inf
    equations:
      - -hbar^2/(2*mass)*u'' - coulomb/r*u = E*u
conditions:
  - u(0) = 0
  - u(inf) = 0
  - integral(u^2) = 1
guess:
  u: 5e15*r*exp(-r/5e-11)
