# The paper's first example: y'' = x^2 + a, where a steps from 0 to 1 at x = 1/2.
title: Linear, then linear
states: {y: 2}
segments:
  - from: 0
    to: 0.5
    plugin: parabolic_load
    constants: {a: 0}
    exact: {y: x^4/12 + 19*x/24}
  - to: 1
    plugin: parabolic_load
    constants: {a: 1}
    exact: {y: x^4/12 + x^2/2 + 7*x/24 + 1/8}
conditions:
  - y(0) = 0
  - y(1) = 1
solver: {basis: chebyshev, nodes: legendre-lobatto, terms: 3, points: 100}
