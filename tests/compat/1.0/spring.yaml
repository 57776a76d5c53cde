# omega = pi/2; y = sin(pi x/2) up to x = 1, and cos(pi (x - 1)) after.
title: Two springs
constants: {second: 4}
parameters: {omega: 1.4}
states: {y: 2}
segments:
  - {from: 0, to: 1, plugin: spring}
  - {to: 1.5, plugin: spring, constants: {stiffness: second}}
conditions:
  - y(0) = 0
  - y(1) = 1
  - y(1.5) = 0
guess: {y: sin(pi*x/1.5)}
