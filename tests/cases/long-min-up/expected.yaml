why: 'The load stays above the boiler''s minimum for at most 192 hours in a row, so it can never start.
  District heat then serves all: a mean load of 1,380 / 17 kW at 0.1 is 71,110.59 a year.'
outcome: solved
optimum: {cost: 71110.58824}
