# A tank drains through a pipe with laminar and turbulent losses. The flow q is an algebraic
# state, of order 0, and the time to reach a given level is unknown.
title: Draining tank
variable: t
constants: {area: 3, laminar: 1, turbulent: 1}
parameters: {duration: 4}
states: {h: 1, q: 0}
segments:
  - from: 0
    to: duration
    equations:
      - area * h' = -q
      - h = laminar*q + turbulent*q^2
conditions:
  - h(0) = 2
  - h(duration) = 0.75
guess:
  q: 1
