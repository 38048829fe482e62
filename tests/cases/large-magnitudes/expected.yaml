why: "A maximum of 1e16 is meant as no limit, so the best plant is 10 kW at (50,000 + 10 × 1000) ÷ 10 = 6000 a year. If such a number cannot be handled, the refusal should name the key."
outcome: either
optimum: {cost: 6000}
sizes: {plant: 10}
mentions: [size.max]
