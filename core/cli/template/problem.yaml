# A mass on a spring leaves its rest position, and after one second a damper engages.
# How fast must it start to be 0.5 m out after two seconds?
title: "@NAME@"
variable: t
constants: {stiffness: 1, hardening: 0.5, brake: 2}   # try --set brake=1
states: {y: 2}                                        # y and y' are continuous at t = 1
segments:
  - {from: 0, to: 1, plugin: ./@NAME@.so, constants: {damping: 0}}
  - {to: 2, plugin: ./@NAME@.so, constants: {damping: brake}}
conditions:
  - y(0) = 0
  - y(2) = 0.5
