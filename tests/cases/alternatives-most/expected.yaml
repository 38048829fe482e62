why: A boiler of 10 kW costs 100 a year and its gas 2,628. A slack of 5 % is 136.4, which pays for 13.64
  kW more, so alternatives.csv must give the boiler a least of 10 and a most of 23.64.
outcome: solved
optimum: {cost: 2728}
sizes: {boiler: 10}
alternatives: [{technology: boiler, most: 23.64}]
