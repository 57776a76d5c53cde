title: Pendulum in Cartesian coordinates, with the tension an algebraic variable
variable: t
constants:
  g: 9.81
states: {x: 2, y: 2, tension: 0}
segments:
  - from: 0
    to: 2
    equations:
      - x'' = -tension*x
      - y'' = -tension*y - g
      - tension*(x^2 + y^2) = x'^2 + y'^2 - g*y
conditions:
  - x(0) = 1
  - y(0) = 0
  - x'(0) = 0
  - y'(0) = 0
