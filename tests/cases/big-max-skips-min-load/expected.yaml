why: 'The low load of 2 kW is under half of any genset that serves the peak, so a battery is needed.
  A separate integer model with a tight big-M gives 9.667 kW and 4 kWh: 13,140 for fuel, 241.67 and
  160 make 13,541.67 a year.'
outcome: solved
optimum: {cost: 13541.66667}
