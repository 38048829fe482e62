why: 'A genset of 10 kW serves the high load and the grid the low one: 250 for the size, 10,950 for
  fuel and 3,504 for purchases make 14,704 a year. With a size.max of 1e7 that is what is reported.'
outcome: solved
optimum: {cost: 14704}
sizes: {genset: 10}
