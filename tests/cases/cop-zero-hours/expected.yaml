why: "A COP of 0 means that the heat pump gives no heat in that hour, so district heat steps in. The cost is 12 kW × 2190 h × (0.2 ÷ 3 + 0.2 ÷ 4 + 0.15 + 0.2 ÷ 2) = 9636."
outcome: solved
optimum: {cost: 9636}
