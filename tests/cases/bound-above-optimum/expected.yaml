why: 'A boiler of 10 kW serves the high load and district heat the low one: 250 for the size, 2,190
  for wood and 876 for heat make 3,316 a year. With a size.max of 1e7 that is what is reported.'
outcome: solved
optimum: {cost: 3316}
sizes: {boiler: 10}
