title: Bessel's equation of order one, whose leading coefficient vanishes at 0
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - x^2*y'' + x*y' + (25*x^2 - 1)*y = 0
conditions:
  - y(0) = 0
  - y(1) = 1
