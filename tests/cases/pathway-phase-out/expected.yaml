why: "Coal must close in 2035, before its life ends. Until then it costs 26,280 to run and 10,000 in upkeep a year. After that the grid costs 87,600, and a closed plant needs no upkeep: 10 × 36,280 + 10 × 87,600 = 1,238,800. A falling size.max is one way to say so."
outcome: solved
optimum: {cost: 1238800}
