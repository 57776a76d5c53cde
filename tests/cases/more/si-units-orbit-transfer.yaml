title: Lambert's problem about the Sun, in metres and seconds
variable: t
constants:
  mu: 1.32712440018e20
  a: 1.9e11
  ecc: 0.21
  anomaly: 2.5
  flight: (anomaly - ecc*sin(anomaly))*sqrt(a^3/mu)
states: {x: 2, y: 2}
segments:
  - from: 0
    to: flight
    equations:
      - x'' = -mu*x/(x^2 + y^2)^1.5
      - y'' = -mu*y/(x^2 + y^2)^1.5
conditions:
  - x(0) = a*(1 - ecc)
  - y(0) = 0
  - x(flight) = a*(cos(anomaly) - ecc)
  - y(flight) = a*sqrt(1 - ecc^2)*sin(anomaly)
guess:
  x: (1.5e11 + 7e10*t/flight)*cos(2.6*t/flight)
  y: (1.5e11 + 7e10*t/flight)*sin(2.6*t/flight)
