why: "The record's only demand charge is by time of use, so its look-back is of that: 10 × (100 + 11 × 80) = 9800, beside 7728 for energy. PySAM gives the same."
outcome: solved
optimum: {cost: 17528}
within: 0.001
