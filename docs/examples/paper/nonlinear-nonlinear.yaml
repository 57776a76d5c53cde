# The paper's third example: y'' = a y'^2, where a steps from 1 to 10 at x = 1.
title: Nonlinear, then nonlinear
states: {y: 2}
segments:
  - from: 0
    to: 1
    plugin: quadratic_drag
    constants: {a: 1}
    exact: {y: 2 - log(x + 1)}
  - to: 3
    plugin: quadratic_drag
    constants: {a: 10}
    exact: {y: 2 - 9*log(2)/10 - log(10*x - 8)/10}
conditions:
  - y(0) = 2
  - y(3) = 2 - log(11264)/10
solver: {basis: chebyshev, nodes: legendre-lobatto, terms: 60, points: 100}
