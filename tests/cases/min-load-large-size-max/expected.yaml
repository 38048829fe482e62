why: "A plant of 10 kW costs 1000 a year and serves all but the hour of 2 kW, which is below its minimum load and is bought for 2 kW × 2190 h × 0.2 = 876. A plant of 4 kW that always runs would cost 8284 in all, and none at all 14,016."
outcome: solved
optimum: {cost: 1876}
sizes: {plant: 10}
