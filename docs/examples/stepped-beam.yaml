# A cantilever under a uniform load, thinner beyond a step. The bending moment and the shear force
# are continuous there, so w'' and w''' jump. SI units.
title: Stepped beam
constants: {step: 2, length: 3, EI_root: 2e6, EI_tip: 5e5, load: 4e3}
states: {w: 4}
segments:
  - from: 0
    to: step
    equations:
      - EI_root * w'''' = load
  - to: length
    equations:
      - EI_tip * w'''' = load
conditions:
  - w(0) = 0
  - w'(0) = 0
  - EI_root * w''(step-) = EI_tip * w''(step+)
  - EI_root * w'''(step-) = EI_tip * w'''(step+)
  - w''(length) = 0
  - w'''(length) = 0
