why: 'PV does not pay, so the least cost is 189,800 kWh at 0.2, or 37,960, whenever the cars charge. Charging in
  the cleanest third of the day gives 365 x (40 x 0.5 + 400 x 0.2 + 80 x 0.4) = 48,180 kg at that same cost.
  solve.method direct finds it. The year has over 12,000 variables, so by default the staircase solves it.'
outcome: solved
optimum: {cost: 37960, ghg: 48180}
vertices: [[37960, 48180], [53760, 22980]]
