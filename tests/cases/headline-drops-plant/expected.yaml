why: "60,000 m² give 0.6 MW for 96,000 a year. A heat pump of 4.4 MW gives the rest, for 220,000 and 1,541,760 in electricity. It is most of the investment, so the recommendation must name it."
outcome: solved
optimum: {cost: 1857760}
warns: true
mentions: [heat pump]
