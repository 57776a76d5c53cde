# A dropped ball hits the floor, loses a fifth of its speed and rises to its next apex.
# Both times are unknown.
title: Bouncing ball
variable: t
constants: {g: 9.81, height: 2, restitution: 0.8}
parameters: {impact: 0.5, apex: 1}
states: {h: 2}
segments:
  - from: 0
    to: impact
    equations:
      - h'' = -g
  - to: apex
    equations:
      - h'' = -g
conditions:
  - h(0) = height
  - h'(0) = 0
  - h(impact) = 0
  - h'(impact+) = -restitution * h'(impact-)
  - h'(apex) = 0
require:
  - h >= 0
