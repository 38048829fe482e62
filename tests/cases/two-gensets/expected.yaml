why: 'The big genset at 100 kW serves the high load and the small one at 20 kW the low load: 2,500 and
  700 for the sizes and 109,500 and 27,375 for fuel make 140,075 a year. A separate integer model proves
  that to be the least.'
outcome: solved
optimum: {cost: 140075}
sizes: {big: 100, small: 20}
