why: "The tank must hold 500 kWh at all times and loses 2 % of that an hour, which is 10 kW however long a step is. With the demand of 5 kW, 15 kW × 8760 h × 0.1 = 13,140."
outcome: solved
optimum: {cost: 13140}
