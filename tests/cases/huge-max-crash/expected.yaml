why: 'The maximum stands for no limit, and the optimum is a boiler of 10 kW: 250 for the size, 2,190
  for wood and 876 for heat make 3,316 a year. If so large a maximum cannot be used, the message should
  name that key.'
outcome: either
optimum: {cost: 3316}
sizes: {boiler: 10}
mentions: [boiler, max]
