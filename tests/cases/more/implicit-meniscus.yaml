title: A meniscus of constant curvature that is nearly a half circle
constants:
  radius: 1.02
states: {y: 2}
segments:
  - from: -1
    to: 1
    equations:
      - y''/(1 + y'^2)^1.5 = 1/radius
conditions:
  - y(-1) = 0
  - y(1) = 0
