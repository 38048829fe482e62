why: "Gas does not run out. The genset of 60 kW carries the ward's 50, and the gas boiler the 40 kW of heat, from any start and for any time. That needs no foresight, and the design is proven for 12 hours. The year costs 50 × 8760 × 0.2 + 50 × 8760 × 0.08 = 122,640."
outcome: solved
optimum: {cost: 122640}
tables: [{file: base/survival.csv, where: {point: 0, hours: 12}, column: share, value: 1, rtol: 0.001}]
