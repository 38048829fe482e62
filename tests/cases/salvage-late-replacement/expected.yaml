why: "The durable unit is bought again in year 19, and 18 of its 19 years are left at the end. With that credited, it costs 10 × 1000 ÷ 19 = 526.32 a year, against 900 for the flimsy one. The key salvage is one way to ask for it beside project_years, which escalation needs."
outcome: solved
optimum: {cost: 526.32}
sizes: {durable: 10, flimsy: 0}
