# Heat leaves a room through brick, a contact resistance and insulation. The heat flux is
# continuous; the temperature and its slope jump. SI units.
title: Layered wall
constants:
  joint: 0.2
  thickness: 0.28
  k_brick: 0.7
  k_wool: 0.04
  contact: 0.1
  h_inside: 8
  h_outside: 25
  inside: 293
  outside: 263
states: {T: 2}
segments:
  - from: 0
    to: joint
    equations:
      - k_brick * T'' = 0
  - to: thickness
    equations:
      - k_wool * T'' = 0
conditions:
  - -k_brick * T'(0) = h_inside * (inside - T(0))
  - k_brick * T'(joint-) = k_wool * T'(joint+)
  - T(joint+) - T(joint-) = contact * k_brick * T'(joint-)
  - -k_wool * T'(thickness) = h_outside * (T(thickness) - outside)
