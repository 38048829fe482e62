why: "One meter cannot buy and sell at once. The house buys 40 kWh a day at 0.1, so 40 kWh are credited at 0.3, which 12 kW of PV export. A further kW earns 1460 × 0.04 = 58.4 a year and costs 100. So 1200 + 365 × (4 − 12) = −1720."
outcome: solved
optimum: {cost: -1720}
sizes: {pv: 12}
