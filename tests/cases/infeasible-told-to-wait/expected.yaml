why: The genset must be 10 kW or more for the high load, so it cannot run below 5 kW, and nothing else
  serves the 2 kW or takes a surplus. No design exists, which is what the same study says for a horizon
  of one day.
outcome: refused
mentions: [No design]
