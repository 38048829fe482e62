why: "The carrier ccgt has an emission factor, but only a link has that carrier, and a primary energy constraint does not count links. The user should be told that this factor is left out: on the 800 MWh of gas of the cleanest design it would make 160 t. The least cost is 400 MWh of coal power at 30, or 12,000."
outcome: either
optimum: {cost: 12000}
mentions: [ccgt]
warns: true
