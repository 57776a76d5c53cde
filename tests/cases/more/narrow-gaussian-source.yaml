title: A laser spot a thousandth of the rod wide, on a uniform source
constants:
  centre: 0.37
  width: 1e-3
states: {T: 2}
segments:
  - from: 0
    to: 1
    equations:
      - -T'' = 1 + exp(-((x - centre)/width)^2)/(width*sqrt(pi))
conditions:
  - T(0) = 0
  - T(1) = 0
