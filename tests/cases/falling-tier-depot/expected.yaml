why: 'The buses take 17.52 GWh a year whenever they charge. At 0.1 that is 1,752,000, and the first 500 kWh
  of each month cost 0.05 more, which is 300. So the bill is 1,752,300, as it is with a buy.max of 4000.'
outcome: solved
optimum: {cost: 1752300}
