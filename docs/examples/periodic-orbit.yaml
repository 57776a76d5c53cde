# Van der Pol's oscillator settles on one cycle, whose period is unknown. Starting the clock at a
# maximum fixes the phase.
title: Van der Pol limit cycle
variable: t
constants: {mu: 1}
parameters: {period: 2*pi}
states: {y: 2}
segments:
  - from: 0
    to: period
    equations:
      - y'' + y = mu * (1 - y^2) * y'
conditions:
  - y(period) = y(0)
  - y'(period) = y'(0)
  - y'(0) = 0
guess:
  y: 2 * cos(t)
