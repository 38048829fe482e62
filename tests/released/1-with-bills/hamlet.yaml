name: hamlet
series:
  load: {file: hamlet.csv, column: load}
  sun: {file: hamlet.csv, column: sun}
technologies:
  homes: {kind: demand, carrier: electricity, profile: load}
  grid: {kind: market, carrier: electricity, buy: {price: 0.1, impacts: {ghg: 0.4}, peaks: {any: {price: 5}}}}
  pv:
    kind: source
    carrier: electricity
    availability: sun
    cost: {invest: 1500}
    lifetime: 25
    impacts: {build: {ghg: 1000}}
  battery:
    kind: storage
    carrier: electricity
    charge_efficiency: 0.9
    cost: {invest: 400}
    lifetime: 10
    impacts: {build: {ghg: 100}}
objectives: [cost, ghg]
front: {points: 5}
economics: {tax_rate: 0.2}
references: {today: {}}
outages: {storm: {of: grid}}
scenarios: {dear: {technologies.grid.buy.price: 0.2, front.points: 2}}
sensitivity: {parameters: [technologies.pv.cost.invest]}
