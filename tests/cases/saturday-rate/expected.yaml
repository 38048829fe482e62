why: "240 kWh a day cost 0.3 on weekdays, 0.2 on Saturday and 0.1 on Sunday: 432 a week, and 22,525.71 a year. The word saturdays is one way to say so."
outcome: solved
optimum: {cost: 22525.71}
