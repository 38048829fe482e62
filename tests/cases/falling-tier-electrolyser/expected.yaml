why: 'Past the first tier each kWh of hydrogen earns 0.2 and costs 0.1 on average, and less than 0.2 in every
  hour. A kW so gains 876 a year and costs 50. All 10,000 kW gain 8,260,000, less 1,200 for the first tier.'
outcome: solved
optimum: {cost: -8258800}
sizes: {plant: 10000}
