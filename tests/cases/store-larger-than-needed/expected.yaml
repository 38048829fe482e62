why: 'PV is cleaner than the grid even through the battery. The nights take 120 kWh, so the days must give
  160 + 120 / 0.9 kWh, from 73.33 kW with 2,933.3 kg. No size may be larger than its operation needs, so the
  battery is 120 kWh, as solve.method direct gives. The staircase solves this year by default.'
outcome: solved
optimum: {ghg: 2933.3333}
sizes: {pv: 73.333, battery: 120}
