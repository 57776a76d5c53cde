title: A ball
variable: t
constants: {g: 9.81, r: min(0.8, 1)}
parameters: {hit: 0.5}
states: {h: 2}
segments:
  - &fall
    from: 0
    to: hit
    equations:
      - h'' = -g
  - {<<: *fall, to: 1, guess: {h: t}}
conditions:
  - h(0) = 1
  - h(1) = 0.5
  - h(hit) = 0
  - h'(hit+) = -r*h'(hit-)
require: h >= 0
solver: {method: cascade, terms: 8}
