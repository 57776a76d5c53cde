# The paper's second example: y'' + y = f, then y'' + y y' = f, with
# f = exp(pi/2 - x) - exp(pi - 2x). The paper misprints f; only this one fits its solution.
title: Linear, then nonlinear
states: {y: 2}
segments:
  - from: 0
    to: pi/2
    plugin: forced_oscillator
    constants: {x0: pi/2}
    exact: {y: -exp(pi - 2*x)/5 + exp(pi/2 - x)/2 + (9*cos(x) + 7*sin(x))/10}
  - to: pi
    plugin: forced_advection
    constants: {x0: pi/2}
    exact: {y: exp(pi/2 - x)}
conditions:
  - y(0) = 9/10 + exp(pi/2) * (5 - 2*exp(pi/2)) / 10
  - y(pi) = exp(-pi/2)
solver: {basis: chebyshev, nodes: legendre-lobatto, terms: 16, points: 100}
