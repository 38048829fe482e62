why: 'A battery of 60 kWh moves all purchases to the cheap half of the day: 4,380 for energy, 900 for
  the size and 2,000 for the fixed charge make 7,280 a year, against 8,760 without it. A larger size.max
  cannot change that.'
outcome: solved
optimum: {cost: 7280}
sizes: {battery: 60}
