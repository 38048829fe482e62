why: "20 kW must be at hand for an hour. An inverter gives that only with 20 kWh behind it: 200 + 600 = 800 a year, against 1200 for more genset. The rectifier could only take from the genset, which is at full load."
outcome: solved
optimum: {cost: 800}
sizes: {inverter: 20, battery: 20}
