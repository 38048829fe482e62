why: "The battery starts an outage with 50 kWh, however many vintages it has. So 50 kWh are built for 500 a year, and 50 of the 100 kWh are lost for 1000. With 8760 for energy, ten years cost 102,600."
outcome: solved
optimum: {cost: 102600}
tables: [{file: base/outages.csv, where: {point: 0, year: 2030}, column: lost, value: 50, rtol: 0.001}]
