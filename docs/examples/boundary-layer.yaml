# Blasius flow along a flat plate, on the half line. The velocity f' reaches the free stream's, so
# the stream function f grows without bound. f''(0) gives the friction on the wall.
title: Blasius boundary layer
variable: eta
states: {f: 3}
segments:
  - from: 0
    to: inf
    equations:
      - 2*f''' + f*f'' = 0
conditions:
  - f(0) = 0
  - f'(0) = 0
  - f'(inf) = 1
guess:
  f: eta - 1 + exp(-eta)
