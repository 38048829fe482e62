why: "The vans need 40 kWh on each day of the local clock, and get just that in 8 hours at 5 kW, also on the days when the clock changes: 365 × 40 × 0.2 = 2920."
outcome: solved
optimum: {cost: 2920}
