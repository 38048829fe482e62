why: "A kW of boiler costs 200 a year and saves 219 in each step in which it is fully used. Up to 100 kW it is used for 2.5 steps and beyond that for 0.5, so 100 kW are built. The cost is 20,000 + 2190 × (250 × 0.05 + 150 × 0.15) = 96,650."
outcome: solved
optimum: {cost: 96650}
sizes: {boiler: 100}
