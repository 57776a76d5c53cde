# The fastest way from rest to rest is full throttle, then full brake. The switch comes where the
# speed's costate p changes sign, and the Hamiltonian vanishes at the free final time.
title: Bang-bang control
variable: t
constants: {distance: 300, throttle: 1, brake: 2}
parameters: {switch: 15, arrival: 25}
states: {x: 2, p: 2}
segments:
  - from: 0
    to: switch
    equations:
      - x'' = throttle
      - p'' = 0
    require:
      - p <= 0
  - to: arrival
    equations:
      - x'' = -brake
      - p'' = 0
    require:
      - p >= 0
conditions:
  - x(0) = 0
  - x'(0) = 0
  - x(arrival) = distance
  - x'(arrival) = 0
  - p(switch) = 0
  - 1 - brake * p(arrival) = 0
