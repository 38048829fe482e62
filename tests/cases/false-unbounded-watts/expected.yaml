why: 'Nothing is sold and no price is negative, so cost cannot fall below 0. A plant of 200 MW serves
  the high load and the grid the low one: 8 million for the size, 70.08 for gas and 52.56 for purchases
  make 130.64 million a year.'
outcome: solved
optimum: {cost: 130640000}
sizes: {plant: 200000000}
