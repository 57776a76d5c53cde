title: Ten orbits of eccentricity one half, from initial values only
variable: t
states: {x: 2, y: 2}
segments:
  - from: 0
    to: 63
    equations:
      - x'' = -x/(x^2 + y^2)^1.5
      - y'' = -y/(x^2 + y^2)^1.5
conditions:
  - x(0) = 1/2
  - y(0) = 0
  - x'(0) = 0
  - y'(0) = sqrt(3)
