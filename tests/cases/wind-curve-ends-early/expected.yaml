why: "The library's curve for the V90/2000 stops at 16.5 m/s at full power, but the machine runs up to 25 m/s, so at 19 m/s it covers the load. Only the 8 calm hours of 24 are bought: 90 kW × 2920 h × 0.2 = 52,560."
outcome: solved
optimum: {cost: 52560}
