why: "A kW of engine costs 100 a year and may give 4380 kWh, each 0.1 cheaper than the grid's, so it pays to build 200 kW for the 876,000 kWh. The cost is 20,000 + 87,600 = 107,600."
outcome: solved
optimum: {cost: 107600}
sizes: {engine: 200}
