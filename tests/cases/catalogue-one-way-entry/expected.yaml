why: "The catalogue's sibling entries give 0.71 for charging and 0.60 for discharging. At a round trip of 43 %, a doubled price gains nothing, so the cost is 876,000 × 0.15. A refusal or a warning that names the efficiency will also do."
outcome: either
optimum: {cost: 131400}
mentions: [efficiency]
or_warns: true
