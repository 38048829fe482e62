why: "The office of 2017 draws 240 kWh on each of 260 weekdays, at 0.3: 18,720. Matched by date to 2021, two of its five days fall on weekends. The manual says that weekdays are not matched, but a run that meets a weekly price must warn of it."
outcome: either
warns: true
mentions: [weekday]
