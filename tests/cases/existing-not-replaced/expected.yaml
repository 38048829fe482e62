why: "The boiler that is there is to be replaced in year 5, for 10,000, which adds 500 a year to the 4380 for gas. The model replaces only what is added, so replace_in has no effect here. Either it must act, or a warning or a refusal must say so."
outcome: either
or_warns: true
optimum: {cost: 4880}
mentions: [replace_in]
