why: "Over 20 years a kW of hydro costs 183.47 a year at its own 2 %, and one of geothermal 235.98 at the study's 7 %. So hydro is built to its limit of 60 kW and geothermal gives the other 40, for 20,447.5."
outcome: solved
optimum: {cost: 20447.50}
sizes: {hydro: 60, geothermal: 40}
