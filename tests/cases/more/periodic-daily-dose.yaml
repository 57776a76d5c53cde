title: Steady cycle of a drug taken once a day, at hour 8
variable: t
constants:
  absorption: 1.5
  clearance: 0.1
states: {gut: 1, blood: 1}
segments:
  - from: 0
    to: 8
    equations:
      - gut' = -absorption*gut
      - blood' = absorption*gut - clearance*blood
  - to: 24
    equations:
      - gut' = -absorption*gut
      - blood' = absorption*gut - clearance*blood
conditions:
  - gut(8+) = gut(8-) + 100
  - gut(24) = gut(0)
  - blood(24) = blood(0)
