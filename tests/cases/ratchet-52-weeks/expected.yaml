why: "The ratchet goes round the year, so July's 400 kW make every other month's 320. In 364 days July counts 12 × 31 ÷ 364 times: 10 × (12 × 320 + 80 × 1.02198) = 39,217.58. The whole year would give 39,200."
outcome: solved
optimum: {cost: 39217.58}
