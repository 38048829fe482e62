why: "A meter that nets each month's energy shows 16 kWh a day, or 486.7 a month, all within the first tier: 5840 × 0.2 = 1168. The key netting is one way to say so."
outcome: solved
optimum: {cost: 1168}
