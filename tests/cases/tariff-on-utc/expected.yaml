why: "The tariff's hours are the utility's, and the meter file states its offset of -8 h. With `time.timezone: America/Los_Angeles` the bill is 77,342. Without a zone, whatever goes by the local clock must take the file's, or say that it needs one."
outcome: either
optimum: {cost: 77342}
within: 0.001
mentions: [timezone]
or_warns: true
