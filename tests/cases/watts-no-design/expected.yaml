why: The cap lies between the emissions of the boiler alone and of the heat pump alone, so designs exist.
  The least cost is that of a separate integer model of the equations in docs/model.md, solved in units
  of the peak load.
outcome: solved
optimum: {cost: 586810798.5}
