why: 'The battery cannot charge and discharge at once, so it gains only one cycle a day: 22.22 kWh bought
  at -0.1 and 18 kWh that save 0.1. That takes 1,468.11 off the 8,030 a year without it, and the same
  study gives this for a horizon of 16 days.'
outcome: solved
optimum: {cost: 6561.888889}
