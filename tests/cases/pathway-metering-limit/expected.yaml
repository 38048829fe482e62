why: "The plant has 11 kW in both stages, which is above the limit of 10, so nothing is credited. Each stage buys 100 kWh a day at 0.2 and sells the surplus of 4 hours at 0.02. The output is 11 kW, and then 11 × 0.99^10 = 9.948: 2 × 73,000 − 1752 − 1444.88 = 142,803.12."
outcome: solved
optimum: {cost: 142803.12}
