title: A slope given only implicitly
states: {y: 1}
segments:
  - from: 0
    to: 5
    equations:
      - y'*exp(y') = x
conditions:
  - y(0) = 0
