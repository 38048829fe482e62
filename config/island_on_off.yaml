# Eigerøy, a Norwegian island with a fish-meal factory, after Terlouw et al. (2023),
# Applied Energy, https://doi.org/10.1016/j.apenergy.2023.121374.
#
# Costs, lifetimes and efficiencies are the paper's Table 1. Climate factors are the author's, from
# github.com/tomterlouw/optimes (BSD 3-Clause; ecoinvent 3.9.1, IPCC 2021 GWP100).
# The paper's own series are not at hand, so its figures will differ from these:
#   SUBSTITUTE  marks open data that stands in for the paper's,
#   ASSUMED     marks a number that the paper's main text does not give.
name: island_on_off
description: >-
  Eigerøy after Terlouw et al. (2023), with the paper's technologies and annual demands.
  Weather, demand profiles and the electricity price are substitutes.

economics: {discount_rate: 0.07}

weather:
  # SUBSTITUTE: Sand Point, Alaska, a windy fishing island at 55.3° N. Eigerøy is at 58.4° N.
  site: {builtin: sand_point}

series:
  sun: {kind: pv, weather: site, tilt: 40}
  collected_light: {kind: irradiance, weather: site, tilt: 45, scale: 0.65}   # kW of heat per m²
  # ASSUMED: turbines, hub heights and roughness. Both see the same measured wind.
  wind_on_land: {kind: wind, weather: site, turbine: E-82/2300, hub_height: 85, roughness: 0.03}
  wind_at_sea: {kind: wind, weather: site, turbine: V164/8000, hub_height: 110, roughness: 0.03}
  cop: {kind: cop, weather: site, supply_temperature: 45}

  # SUBSTITUTE: standard profiles. The paper gives 70 GWh of electricity and 40 GWh of process heat.
  # ASSUMED: homes take 20 of the 70 GWh, and the factory's shifts.
  home_load: {kind: electricity_profile, type: h0, annual: 20e6}
  factory_load: {kind: shift_profile, weekday: [1, 0.6], weekend: [0.4, 0.4], annual: 50e6}
  process_heat: {kind: shift_profile, weekday: [1, 0.4], weekend: [0.15, 0.03], annual: 40e6}
  # The peak is the 3.6 MW of home heating in the paper's Table 2.
  home_heat: {kind: heat_profile, weather: site, type: efh, peak: 3600}
  # SUBSTITUTE: a day and night tariff in place of the spot prices of 2021, in EUR/kWh.
  tariff:
    kind: daily
    values: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.08, 0.09, 0.09, 0.09, 0.08, 0.08,
             0.08, 0.08, 0.08, 0.08, 0.09, 0.09, 0.09, 0.09, 0.08, 0.08, 0.06, 0.06]
  # ASSUMED: cars charge at home, at up to 3.7 kW from 18:00 to 07:00.
  plugged_in:
    kind: daily
    values: [1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1]
    scale: 3.7
  # Eq. 39 with 0.001 per hour. ASSUMED: a tank between 65 and 90 °C, as in Gabrielli et al. (2018).
  tank_loss: {kind: weather, weather: site, column: temp_air, scale: -0.00004, offset: 0.0026}

technologies:
  homes: {kind: demand, carrier: electricity, profile: home_load}
  factory: {kind: demand, carrier: electricity, profile: factory_load}
  radiators: {kind: demand, carrier: low_heat, profile: home_heat}
  dryers: {kind: demand, carrier: high_heat, profile: process_heat}

  # ASSUMED: each car drives 12 000 km a year, on 0.2 kWh of electricity or 0.6 kWh of petrol per km.
  electric_cars:
    kind: demand
    carrier: electricity
    flexible: {daily_energy: 6.575, max_power: plugged_in}
    size: {unit: cars}
    cost: {invest: 48000, fixed_om: 0.01}
    lifetime: 17
    impacts: {complete: true, operation: {ghg: 0.4263}}   # 0.085265 per km, with the car
  petrol_cars:
    kind: demand
    carrier: petrol
    profile: 0.8219
    size: {unit: cars}
    cost: {invest: 32000, fixed_om: 0.03}
    lifetime: 17
    impacts: {build: {ghg: 0}, operation: {ghg: 0.6116}}   # 0.36696 per km, with car and fuel

  grid:
    kind: market
    carrier: electricity
    buy: {price: tariff, impacts: {ghg: 0.030}}
    sell: {price: 0.04}   # ASSUMED price. As in the paper, exports earn no credit.
    size: {max: 22500}
    lifetime: 30   # ASSUMED
    impacts: {build: {ghg: 98.658}}
  gas:
    kind: market
    carrier: gas
    buy: {price: 0.07, impacts: {ghg: 0.2566}}   # 0.26185 per kWh of heat, at an efficiency of 0.98
  forest:   # ASSUMED price. The wood's impacts are in the gasifier's.
    {kind: market, carrier: wood, buy: {price: 0.035, imported: false, impacts_complete: true}}
  digester:   # ASSUMED: biogas from waste carries no greenhouse gases
    {kind: market, carrier: biogas, buy: {price: 0.05, imported: false, impacts: {ghg: 0}}}
  filling_station:   # ASSUMED price. The fuel's impacts are in the cars'.
    {kind: market, carrier: petrol, buy: {price: 0.2, impacts_complete: true}}

  pv:
    kind: source
    carrier: electricity
    availability: sun
    size: {max: 20000}   # ASSUMED
    cost: {invest: 800, fixed_om: 0.02}
    lifetime: 30
    impacts: {build: {ghg: 1590.7}}
  onshore_wind:
    kind: source
    carrier: electricity
    availability: wind_on_land
    size: {max: 10000}   # every design of the paper's Table 2 stops here
    cost: {invest: 1300, fixed_om: 0.025}
    lifetime: 27
    impacts: {build: {ghg: 621.11}}
  offshore_wind:
    kind: source
    carrier: electricity
    availability: wind_at_sea
    size: {max: 50000}   # ASSUMED
    cost: {invest: 2700, fixed_om: 0.025}
    lifetime: 27
    impacts: {build: {ghg: 844.0}}
  solar_heat:
    kind: source
    carrier: low_heat
    availability: collected_light
    size: {max: 20000, unit: m²}   # ASSUMED
    cost: {invest: 500, fixed_om: 0.02}
    lifetime: 25
    impacts: {build: {ghg: 164.24}}

  heat_pump:
    kind: converter
    inputs: {electricity: 1}
    outputs: {low_heat: cop}
    rated_on: low_heat
    cost: {invest: 1500, fixed_om: 0.01}
    lifetime: 19
    impacts: {build: {ghg: 153.1}}   # read as per kW of heat; the source is ambiguous
  electric_heater:
    kind: converter
    inputs: {electricity: 1}
    outputs: {low_heat: 1}
    cost: {invest: 1000}
    lifetime: 30
    impacts: {build: {ghg: 82.099}}
  gas_boiler:   # for the factory alone: the paper rules out fossil heat in homes
    kind: converter
    inputs: {gas: 1}
    outputs: {high_heat: 0.98}
    rated_on: gas
    cost: {invest: 100, fixed_om: 0.03}
    lifetime: 20
    impacts: {build: {ghg: 49.839}}   # 50.856 per kW of heat
  electrolyser:
    kind: converter
    inputs: {electricity: 1}
    outputs: {hydrogen: 0.57}
    rated_on: electricity
    cost: {invest: 1100, fixed_om: 0.02}
    lifetime: 7
    impacts: {build: {ghg: 151.82}}
  fuel_cell:
    kind: converter
    inputs: {hydrogen: 1}
    outputs: {electricity: 0.5, low_heat: 0.34}
    rated_on: hydrogen
    cost: {invest: 1700, fixed_om: 0.04}
    lifetime: 14
    impacts: {build: {ghg: 259.82}}   # 519.63 per kW of electricity
  gasifier:
    kind: converter
    inputs: {wood: 1}
    outputs: {syngas: 0.84}
    rated_on: wood
    commitment: {min_load: 0.1, min_up_hours: 8, min_down_hours: 8}
    size: {max: 40000}   # ASSUMED
    cost: {invest: 1400, fixed_om: 0.03}
    lifetime: 30
    impacts: {build: {ghg: 76.799}, operation: {ghg: 0.026123}}   # 0.031099 per kWh of syngas
  chp:
    kind: converter
    inputs: {fuel: 1}
    mix: {fuel: {syngas: {}, biogas: {}, hydrogen: {max: 0.6}}}
    outputs: {electricity: 0.4, high_heat: 0.5}
    rated_on: fuel
    commitment: {min_load: 0.05, min_up_hours: 8, min_down_hours: 8}
    size: {max: 40000}   # ASSUMED
    cost: {invest: 1400, fixed_om: 0.05}
    lifetime: 20
    impacts: {build: {ghg: 98.127}}

  # Table 1's 0.91 and 0.81 are read as round trips: each direction has the square root.
  battery:
    kind: storage
    carrier: electricity
    charge_efficiency: 0.954
    discharge_efficiency: 0.954
    loss_per_hour: 0.00054
    min_level: 0.035
    max_level: 0.965
    cost: {invest: 200, fixed_om: 0.02}
    lifetime: 13
    impacts: {build: {ghg: 142.82}}
    power:
      cost: {invest: 150, fixed_om: 0.02}
      lifetime: 20
      impacts: {build: {ghg: 31.755}}
  hydrogen_tank:
    kind: storage
    carrier: hydrogen
    hours_to_fill: 4
    cost: {invest: 10, fixed_om: 0.02}
    lifetime: 23
    impacts: {build: {ghg: 16.351}}
  heat_store:
    kind: storage
    carrier: low_heat
    charge_efficiency: 0.9
    discharge_efficiency: 0.9
    loss_per_hour: 0.0075
    ambient_loss: tank_loss
    hours_to_fill: 4
    cost: {invest: 100, fixed_om: 0.02}
    lifetime: 24
    impacts: {build: {ghg: 18.083}}

limits:
  wood: {flows: [forest], max: 66.43e6}   # 52 t a day at 3.5 MWh/t
  biogas: {flows: [digester], max: 300, per: day}   # 5 W for each of 2500 people
  cars: {sizes: [electric_cars, petrol_cars], min: 1200, max: 1200}   # ASSUMED

objectives: [cost, ghg]
front: {points: 11}
time: {timezone: America/Anchorage}   # the weather's own clock
solve: {gap: 0.005}
