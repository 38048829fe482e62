why: The tank charges and discharges without loss, so doing both in one hour gains nothing and only
  inflates its flows. Either no step has both, or the notes say in how many hours, as docs/model.md
  promises. The cost is that of a separate linear model.
outcome: solved
optimum: {cost: 2585.820553}
one_way: [tank]
