why: 'Only 60 kWh are of use, but the least that can be built is 200 kWh: 4,380 for energy and 3,000
  for the battery make 7,380 a year, against 8,760 without it.'
outcome: solved
optimum: {cost: 7380}
sizes: {battery: 200}
