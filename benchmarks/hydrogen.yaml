# A town on wind, PV, a battery and hydrogen, with six sizes. The figures are round and made up.
name: hydrogen
economics: {discount_rate: 0.06}
weather:
  site: {builtin: sand_point}
series:
  sun: {kind: pv, weather: site, tilt: 40}
  breeze: {kind: wind, weather: site, turbine: E-82/2300, hub_height: 85, roughness: 0.03}
  load: {kind: electricity_profile, type: h0, annual: 20e6}
technologies:
  town: {kind: demand, carrier: electricity, profile: load}
  grid: {kind: market, carrier: electricity, buy: {price: 0.12, impacts: {ghg: 0.4}}}
  pv: {kind: source, carrier: electricity, availability: sun,
       cost: {invest: 800, fixed_om: 0.02}, lifetime: 25, impacts: {build: {ghg: 900}}}
  wind: {kind: source, carrier: electricity, availability: breeze,
         cost: {invest: 1500, fixed_om: 0.03}, lifetime: 25, impacts: {build: {ghg: 700}}}
  battery: {kind: storage, carrier: electricity, charge_efficiency: 0.95, discharge_efficiency: 0.95,
            hours_to_fill: 4, cost: {invest: 250}, lifetime: 15, impacts: {build: {ghg: 100}}}
  electrolyser: {kind: converter, inputs: {electricity: 1}, outputs: {hydrogen: 0.68},
                 cost: {invest: 700, fixed_om: 0.03}, lifetime: 20, impacts: {build: {ghg: 150}}}
  tank: {kind: storage, carrier: hydrogen, cost: {invest: 10}, lifetime: 30, impacts: {build: {ghg: 5}}}
  fuel_cell: {kind: converter, inputs: {hydrogen: 1}, outputs: {electricity: 0.5},
              cost: {invest: 1100, fixed_om: 0.03}, lifetime: 15, impacts: {build: {ghg: 150}}}
objectives: [cost, ghg]
front: {points: 11}
