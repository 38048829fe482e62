why: "The first 200 kWh a month for each kW of the peak cost 0.10, the rest 0.05: 43,800 + 12 × 20,000 × 0.05. About one in ten real tariffs with demand charges has such tiers. PySAM gives the same."
outcome: solved
optimum: {cost: 55800}
within: 0.001
