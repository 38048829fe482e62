why: The boiler is needed every day, so it never stops, and the low load of 30 kW limits it to 60 kW.
  Then 600 for the size, 19,710 for gas and 17,520 for district heat make 37,830 a year.
outcome: solved
optimum: {cost: 37830}
sizes: {boiler: 60}
