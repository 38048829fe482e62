why: "Any plant pays the fixed charge, whatever its maximum. One of 10 kW costs (50,000 + 10 × 1000) ÷ 10 = 6000 a year, against 17,520 for the grid."
outcome: solved
optimum: {cost: 6000}
sizes: {plant: 10}
