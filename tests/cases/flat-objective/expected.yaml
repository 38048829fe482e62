why: Unserved energy has a prohibitive price and is never used, so that price cannot change the front.
  The vertices are those of a separate linear model of the equations in docs/model.md, found by weighted
  sums.
outcome: solved
vertices:
  - [222203.947, 299876.645]
  - [271643.258, 229715.59]
  - [327407.698, 154923.409]
  - [345278.61, 133210.006]
  - [353745.473, 124142.525]
  - [364167.098, 113720.9]
  - [373110.902, 105535.714]
  - [450000.0, 75000.0]
cheapest: 222203.9474
