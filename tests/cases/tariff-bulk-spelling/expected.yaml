why: "The database's bulk download spells its fields otherwise. The bill is 87,600 + 12,000 + 240. A tariff of which no rate is read must never be solved."
outcome: either
optimum: {cost: 99840}
within: 0.001
mentions: [Strux]
