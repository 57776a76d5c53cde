# The lowest note of a string whose last third is four times as heavy. The frequency is an
# unknown, an integral fixes the amplitude, and the guess picks the mode.
title: Fundamental mode of a string in two parts
constants: {density: 4}
parameters: {omega: 1.4}
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - y'' + omega^2 * y = 0
  - to: 1.5
    equations:
      - y'' + density * omega^2 * y = 0
conditions:
  - y(0) = 0
  - y(1.5) = 0
  - integral(y^2) = 1
guess:
  y: sin(pi * x / 1.5)
