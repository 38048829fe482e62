# A house in Munich, after Finke and Bertsch (2022), section 4.2: cost against energy from the grids,
# with whole units, and two households that might live in it.
#
# Prices, unit sizes and the peak of heat are the paper's. Its series are not at hand:
#   SUBSTITUTE  marks open data that stands in for the paper's,
#   ASSUMED     marks a number that the paper's text does not give.
name: household
description: >-
  Self-sufficiency of a house in Munich, after Finke and Bertsch. Weather and demands are substitutes.

economics: {discount_rate: 0.04}   # ASSUMED

weather:
  site: {builtin: dwd_13}   # SUBSTITUTE: the test reference year of Mühldorf, east of Munich

series:
  sun: {kind: pv, weather: site, tilt: 35}   # ASSUMED: the tilt
  cop: {kind: cop, weather: site, supply_temperature: 55}   # ASSUMED: radiators
  # SUBSTITUTE: standard profiles. ASSUMED: their totals, and that the family heats less.
  load: {kind: electricity_profile, type: h0, annual: 2800}
  heat: {kind: heat_profile, weather: site, type: efh, peak: 10.5}
  family_heat: {kind: heat_profile, weather: site, type: efh, peak: 9}
  family_load:   # ASSUMED: out by day, in for the evening
    kind: daily
    values: [2, 2, 2, 2, 2, 3, 6, 7, 3, 2, 2, 2, 3, 5, 4, 4, 5, 8, 10, 10, 9, 7, 5, 3]
    annual: 3500

samples:
  pensioners: {}
  family: {series: {load: family_load, heat: family_heat}}

# The paper takes costs from PyPSA-Eur without printing them.
# SUBSTITUTE: PyPSA's technology-data for 2030, in euros of 2025 (CC BY 4.0).
technologies:
  appliances: {kind: demand, carrier: electricity, profile: load}
  radiators: {kind: demand, carrier: heat, profile: heat}
  grid: {kind: market, carrier: electricity, buy: {price: 0.3263}}   # ASSUMED: surplus earns nothing
  gas: {kind: market, carrier: gas, buy: {price: 0.0668}}
  boiler: {kind: converter, inputs: {gas: 1}, outputs: {heat: 0.98}, size: 10.5}
  pv:
    kind: source
    carrier: electricity
    availability: sun
    size: {step: 0.3, max: 6}
    cost: {invest: 1056.2, fixed_om: 0.0127}
    lifetime: 40
  battery:   # a unit is 6 kWh and 1 kW
    kind: storage
    carrier: electricity
    charge_efficiency: 0.98
    discharge_efficiency: 0.98
    hours_to_fill: 6
    size: {step: 6, max: 36}
    cost: {invest: 369.2}   # 271.3 for the cells, and the annuity of a 10-year inverter at 304.9 per kW
    lifetime: 25
  heat_pump:
    kind: converter
    inputs: {electricity: 1}
    outputs: {heat: cop}
    size: {step: 3.5, max: 10.5}
    cost: {invest: 1135.4, fixed_om: 0.03}
    lifetime: 18

objectives: [cost, imports]
front: {points: 24, spacing: adaptive}
time: {timezone: Europe/Berlin}
solve: {threads: 2}
