title: Two-phase Stefan problem in its similarity variable, with the front unknown
variable: eta
constants:
  diffusivity: 8
  conductivity: 4
  stefan: 0.3
parameters:
  front: 0.5
states: {u: 2}
segments:
  - from: 0
    to: front
    equations:
      - u'' + 2*eta*u' = 0
  - to: inf
    equations:
      - diffusivity*u'' + 2*eta*u' = 0
conditions:
  - u(0) = 1
  - u(front) = 0
  - u(inf) = -1/2
  - conductivity*u'(front+) - u'(front-) = 2*front/stefan
guess:
  u: 1.5*exp(-2*eta) - 0.5
