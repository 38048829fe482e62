why: "The search stops within the absolute gap of 1000, so by docs/results.md the point is optimal and front.csv has the column absolute_gap."
outcome: solved
tables: [{file: base/front.csv, where: {point: 0}, column: status, value: optimal}]
