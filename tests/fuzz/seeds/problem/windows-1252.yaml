States:
  y: 1
Segments:
– {from: 0, to: 1, equations: [“y’ = –y”]}
Conditions: >
  y(0) = 1
