why: "The catalogue's 0.12 is electricity per unit of heat. A kWh then costs 0.25 in heat alone, so nothing is built and the grid costs 876,000 × 0.15. No entry may be read in a way that its own unit and description rule out."
outcome: either
optimum: {cost: 131400}
mentions: [organic rankine cycle]
