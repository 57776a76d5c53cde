title: A load with a kink that is not at a junction
constants:
  c: 1/pi
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - y'' - y = abs(x - c)
conditions:
  - y(0) = sinh(c) - c
  - y(1) = sinh(1 - c) - (1 - c)
