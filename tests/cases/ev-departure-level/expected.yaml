why: "The car must be 80 % full through the dear morning, so it gives only 4 of the 12 kWh then: (8 × 0.4 + 40 × 0.1) × 365 = 2628. A series for min_level is one way to say so."
outcome: solved
optimum: {cost: 2628}
