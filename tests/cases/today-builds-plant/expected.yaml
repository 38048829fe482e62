why: "Today there is no PV, whatever a limit asks of new designs. 40 kW cost 40,000 and save 5 × 8760 × 0.2 = 8760 a year, so the NPV over ten years is 47,600."
outcome: solved
optimum: {cost: 12760}
tables: [{file: base/finance.csv, where: {point: 0}, column: npv, value: 47600}]
