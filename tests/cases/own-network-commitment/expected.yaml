why: "By PyPSA's default the peaker was on before the first hour, so its minimum up time keeps it at 400 MW for that hour, and it gives 800 MWh around each of the 42 peaks. The cost is 151,200 MWh × 20 + 34,000 MWh × 50 = 4,724,000, which plain PyPSA confirms."
outcome: solved
optimum: {cost: 4724000}
