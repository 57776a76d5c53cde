title: Travelling front of Nagumo's equation, with its speed unknown
constants:
  threshold: 0.25
parameters:
  speed: 0.2
states: {u: 2}
segments:
  - from: -inf
    to: inf
    equations:
      - u'' + speed*u' + u*(1 - u)*(u - threshold) = 0
conditions:
  - u(-inf) = 1
  - u(inf) = 0
  - u(0) = 1/2
guess:
  u: (1 - tanh(x/2))/2
