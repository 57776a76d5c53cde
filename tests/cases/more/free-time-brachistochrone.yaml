title: Brachistochrone as optimal control, turning at a constant, unknown rate
variable: t
constants:
  g: 9.81
parameters:
  arrival: 1
  rate: 1.5
states: {x: 1, depth: 1, v: 1, angle: 1}
segments:
  - from: 0
    to: arrival
    equations:
      - x' = v*sin(angle)
      - depth' = v*cos(angle)
      - v' = g*cos(angle)
      - angle' = rate
conditions:
  - x(0) = 0
  - depth(0) = 0
  - v(0) = 0
  - angle(0) = 0
  - x(arrival) = 2
  - depth(arrival) = 1
guess:
  x: 2*t
  depth: t
  v: 4*t
  angle: 1.5*t
