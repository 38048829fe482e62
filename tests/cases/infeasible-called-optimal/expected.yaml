why: The cheapest design is 12.5 kW of PV at 7,369.75 a year, of which 2,000 is its fixed charge, and
  no PV costs 8,760. So no design meets the cap of 6,500, which is what the same study says with a size.max
  of 1e7.
outcome: refused
mentions: [cost, no design]
