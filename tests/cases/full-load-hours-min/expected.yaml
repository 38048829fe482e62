why: "Every kW up to 100 would pay, but 6570 hours are three of the four steps, and above 40 kW the plant can give only size + 100 over them, so the size is 50. The cost is 5000 + 2190 × (150 × 0.05 + 50 × 0.2) = 43,325."
outcome: solved
optimum: {cost: 43325}
sizes: {plant: 50}
