why: 'The least cost has 40 kW of PV, for 2,000, and 43,800 kWh at night, for 8,760. Both panels cost the same, so
  the tie goes to the cleaner: 1,000 + 17,520 = 18,520 kg. The staircase solves this year by default.'
outcome: solved
optimum: {cost: 10760, ghg: 18520}
sizes: {local: 40, shipped: 0}
