# Temperature in a slab that heats itself by reaction. Past lambda = 3.5138 there is no steady
# state; below it there are two, and the default start finds the cooler.
title: Bratu's problem
constants: {lambda: 1}
states: {y: 2}
segments:
  - from: 0
    to: 1
    equations:
      - y'' + lambda * exp(y) = 0
conditions:
  - y(0) = 0
  - y(1) = 0
