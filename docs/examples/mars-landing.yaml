# The landing on Mars that uses least fuel has three arcs: full, least and full thrust. The switch
# times, the final time and the costates (px, py, pz, pm) are unknown. SI units.
title: Fuel-optimal Mars landing
variable: t
constants:
  g: 3.7114
  cant: 27*pi/180
  T_min: 0.3*6*3100*cos(cant)
  T_max: 0.8*6*3100*cos(cant)
  alpha: 1/(225*9.807*cos(cant))
parameters: {t1: 33, t2: 38, t_end: 45}
states: {x: 2, y: 2, z: 2, m: 1, px: 2, py: 2, pz: 2, pm: 1}
segments:
  - {from: 0, to: t1, plugin: powered_descent, constants: {thrust: T_max}}
  - {to: t2, plugin: powered_descent, constants: {thrust: T_min}}
  - {to: t_end, plugin: powered_descent, constants: {thrust: T_max}}
conditions:
  - x(0) = -200
  - y(0) = 100
  - z(0) = 1500
  - x'(0) = 85
  - y'(0) = 50
  - z'(0) = -65
  - m(0) = 1905
  - x(t_end) = 0
  - y(t_end) = 0
  - z(t_end) = 0
  - x'(t_end) = 0
  - y'(t_end) = 0
  - z'(t_end) = 0
  - pm(t_end) = 0
  # The switching function vanishes at both switches, and the Hamiltonian at touchdown.
  - alpha*(1 - pm(t1)) = sqrt(px(t1)^2 + py(t1)^2 + pz(t1)^2)/m(t1)
  - alpha*(1 - pm(t2)) = sqrt(px(t2)^2 + py(t2)^2 + pz(t2)^2)/m(t2)
  - T_max*(alpha - sqrt(px(t_end)^2 + py(t_end)^2 + pz(t_end)^2)/m(t_end)) = g*pz(t_end)
guess:
  x: (-200 + 80*t)*(1 - t/45)^2
  y: (100 + 50*t)*(1 - t/45)^2
  z: 1500*(1 - t/45)^2
  m: 1905 - 6*t
  px: 1.5 - t/20
  py: 1 - t/30
  pz: -1
  pm: 0.2*(1 - t/45)
