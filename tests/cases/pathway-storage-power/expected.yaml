why: 'A battery of 120 kWh and 10 kW moves all purchases to the cheap half of the day: 8,760 for energy,
  2,400 for the store and 100 for its power make 11,260 a year, and 112,600 in ten years.'
outcome: solved
optimum: {cost: 112600}
