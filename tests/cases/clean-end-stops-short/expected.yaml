why: 'The cheapest has 40 kW of PV: 2,000, and 8,736.64 for the nights. The last 5,840 kg, of the first eight hours, go with 50 GW of PV. So the least ghg is 0, at an absurd cost.
  The front may stop before that, but then the notes must say that it may go further.'
outcome: solved
optimum: {cost: 10736.64}
least: {ghg: 0}
