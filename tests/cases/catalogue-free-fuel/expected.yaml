why: "The entry burns oil at 43.63 EUR/MWh with an efficiency of 0.35. So 100 kW cost 5060 a year, 7021 to run and 109,198 in fuel. A refusal or a warning that names the fuel will also do."
outcome: either
optimum: {cost: 121279}
within: 0.001
mentions: [fuel]
or_warns: true
