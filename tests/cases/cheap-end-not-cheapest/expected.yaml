why: The cheapest design is 29.605 kW of PV (180 kWh a day at 6.08 kWh per kW) with 103.78 kWh of battery,
  for 2,222.04 a year. The vertices are those of a separate linear model of the equations in docs/model.md,
  found by weighted sums.
outcome: solved
vertices:
  - [2222.03947, 2998.76645]
  - [2716.43258, 2297.1559]
  - [3274.07698, 1549.23409]
  - [3452.7861, 1332.10006]
  - [3537.45473, 1241.42525]
  - [3643.42105, 1143.04511]
  - [4363.63636, 886.363636]
cheapest: 2222.039474
