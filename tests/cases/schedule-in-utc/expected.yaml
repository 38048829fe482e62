why: "The meter is on the clock of Los Angeles, where the dear hours hold 50 kWh a day: (50 × 0.4 + 19 × 0.1) × 365 = 7993.5. The schedule follows time.timezone, which is left at UTC, so a warning must name that key."
outcome: either
warns: true
mentions: [time.timezone]
