why: "`kW daily` is a charge per kW and day: 100 × 0.4 × 365 = 14,600, beside 43,800 for energy."
outcome: solved
optimum: {cost: 58400}
within: 0.001
