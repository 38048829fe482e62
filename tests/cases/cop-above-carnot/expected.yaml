why: "From air at -10 °C to 150 °C no heat pump can exceed a COP of 423.15 ÷ 160 = 2.64, so the cost is at least 66,246. The default parabola turns upwards beyond a lift of 96 K, so such a lift should be refused or warned of, by the key that causes it."
outcome: either
mentions: [supply_temperature]
warns: true
