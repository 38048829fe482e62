why: "The plant is either not built or at least 50 kW, whatever its maximum. That costs 50 × 1000 ÷ 10 = 5000 a year, against 17,520 for the grid."
outcome: solved
optimum: {cost: 5000}
sizes: {plant: 50}
