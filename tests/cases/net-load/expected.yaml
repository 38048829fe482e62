why: "A meter behind existing PV shows feed-in as negative load: 20 kWh are bought at 0.3 and 8 kWh sold at 0.05 in six hours, so the cost is 5.6 × 1460 = 8176. If that is refused, the message should say to give the negative part to a source."
outcome: either
optimum: {cost: 8176}
mentions: [source]
