why: "The cars need 20 kWh on weekdays and are away at weekends. With the office's 168 kWh, a week costs 268 × 0.2, and the year 2794.86. A series for daily_energy is one way to say so."
outcome: solved
optimum: {cost: 2794.86}
