# The waste treatment plant of Lübeck from 2022 to 2047, after Bornemann, Lange and Kaltschmitt,
# "A rigorous optimization method for long-term multi-stage investment planning".
#
# Costs, lifetimes, ageing and efficiencies are the paper's Tables A.1 to A.3, and the scenarios its
# Table 1. Its measured series and the curves of its Fig. 6 are not at hand, so its figures differ:
#   SUBSTITUTE  marks open data that stands in for the paper's,
#   ASSUMED     marks a number that the paper's text does not give.
name: waste-plant
description: >-
  Hydrogen for the collection trucks of Lübeck's waste treatment plant, in five stages, after
  Bornemann et al. Demands, weather and the paths of prices are substitutes or assumptions.

economics: {discount_rate: 0.06}
# The paper's third bound, branch_and_cut, gains nothing in minutes on a free solver.
pathway: {start: 2022, stages: 5, years_per_stage: 5, bounds: [aggregation, relaxation, decomposition]}

weather:
  site: {builtin: dwd_2}   # SUBSTITUTE: the test reference year of Rostock, on the same coast

series:
  # German day-ahead prices of 2022 (Bundesnetzagentur, SMARD.de, CC BY 4.0): 235 EUR/MWh on average.
  spot: &spot
    url: https://raw.githubusercontent.com/felixxbartsch-netizen/Strompreis_Analyse/b94f01d0976fb0f9e902613143efd4c3f878f5f6/Clean_Data.csv
    sha256: 3652e44c96ce389b0e05b89dee0eea01e1b6d1821b115c61260bc2795a6a3ed2
    column: DE/LU preis
    unit: EUR/MWh
    timezone: Europe/Berlin
    year: 2022
    scale: {2022: 1, 2027: 0.45, 2032: 0.3, 2047: 0.25}   # ASSUMED low path
  spot_with_fees: {<<: *spot, offset: 0.06}   # Eq. 14
  sun: {kind: pv, weather: site, tilt: 30}
  # SUBSTITUTE: standard profiles. ASSUMED: their totals, and the shifts.
  power_load:
    kind: shift_profile
    weekday: [1, 0.6]
    weekend: [0.5, 0.5]
    annual: 8e6
    scale: {2022: 1, 2027: 1.104, 2032: 1.219, 2037: 1.346}   # 2 % a year until 2037
  heat_load: {kind: heat_profile, weather: site, type: ghd, annual: 3e6, offset: 650}
  digester_gas: {kind: shift_profile, weekday: [1, 1], weekend: [0.6, 0.4], annual: 20e6}
  # Each truck takes 12 kg in four hours of a weekday afternoon: 100 kW. There are 1, 4 and 15.
  # ASSUMED: their number grows evenly in between, so the last stage has 11.
  refuelling:
    kind: shift_profile
    day_hours: [14, 18]
    weekday: [1, 0]
    weekend: [0, 0]
    peak: {2022: 100, 2032: 400, 2047: 1500}

# As in the paper, heat cannot be dumped, and sizes refer to the main output. Sizes end at its 10 MW
# and 1000 MWh. ASSUMED: they start at 10 kW and 100 kWh, with four pieces to each cost curve.
# The paper counts no emissions. SUBSTITUTE: climate factors for building from Terlouw's optimes
# (BSD 3-Clause), and for German electricity from LAEND (MIT; a scenario of Naegler et al. 2022).
technologies:
  plant: {kind: demand, carrier: electricity, profile: power_load}
  preheating: {kind: demand, carrier: heat, profile: heat_load}
  trucks: {kind: demand, carrier: compressed_hydrogen, profile: refuelling}

  grid:
    kind: market
    carrier: electricity
    buy: {price: spot_with_fees, impacts: {ghg: {2022: 0.537, 2030: 0.362, 2040: 0.121, 2050: 0.037}}}
    sell: {price: spot}
  gas_grid:
    kind: market
    carrier: biomethane
    sell: {price: {2022: 0.06, 2032: 0.04, 2047: 0.05}}   # ASSUMED low path
  digester: {kind: market, carrier: biogas, buy: {price: 0, max: digester_gas, imported: false}}

  old_chp_1: &old_chp
    kind: converter
    inputs: {biogas: 1}
    outputs: {electricity: 0.384, heat: 0.482}
    size: 943   # ASSUMED: two equal halves of Table A.5's 1886 kW
    build_year: 2012   # ASSUMED from their replacement in 2032. They have aged since, and are paid off.
    cost: {invest: 4498.2, scaling: {reference: 10, exponent: 0.6419}, fixed_om: 0.1}
    lifetime: 20
    degradation: 0.02
    commitment: {min_load: 0.5}
  old_chp_2: *old_chp
  chp:
    kind: converter
    inputs: {biogas: 1}
    outputs: {electricity: 0.384, heat: 0.482}
    size: {min: 10, max: 10000}
    cost: {invest: 4498.2, scaling: {reference: 10, exponent: 0.6419}, fixed_om: 0.1, learning: 0.005}
    lifetime: 20
    degradation: 0.02
    commitment: {min_load: 0.5}
    impacts: {build: {ghg: 245}}   # a gas turbine's 98.127 per kW of fuel
  pv:
    kind: source
    carrier: electricity
    availability: sun
    size: {min: 10, max: 10000}
    cost: {invest: 1075, scaling: {reference: 1000, exponent: 0.7914}, fixed_om: 0.017, learning: 0.021}
    lifetime: 30
    degradation: 0.0025
    impacts: {build: {ghg: 1590.7}}
  electrolyser:
    kind: converter
    inputs: {electricity: 1}
    outputs:
      hydrogen: {2022: 0.6, 2030: 0.67, 2040: 0.69, 2050: 0.71}
      heat: {2022: 0.25, 2030: 0.18, 2040: 0.16, 2050: 0.14}   # 0.85 in all
    size: {min: 10, max: 10000}
    cost: {invest: 1250, scaling: {reference: 1e5, exponent: 0.9}, fixed_om: 0.035, learning: 0.0369}
    lifetime: 15
    degradation: 0.015
    commitment: {min_load: 0.1}
    impacts: {build: {ghg: 253}}   # 151.82 per kW of electricity
  fuel_cell:
    kind: converter
    inputs: {hydrogen: 1}
    outputs: {electricity: 0.5, heat: 0.34}
    size: {min: 10, max: 10000}
    cost: {invest: 5000, scaling: {reference: 5, exponent: 0.6889}, fixed_om: 0.038, learning: 0.0163}
    lifetime: 14
    degradation: 0.015
    commitment: {min_load: 0.1}
    impacts: {build: {ghg: 519.63}}
  heat_pump:
    kind: converter
    inputs: {electricity: 1}
    outputs: {heat: {2022: 3, 2030: 3.28, 2040: 3.59, 2050: 3.9}}
    size: {min: 10, max: 10000}
    cost: {invest: 1513, scaling: {reference: 1000, exponent: 0.7744}, fixed_om: 0.01, learning: 0.027}
    lifetime: 25
    degradation: 0.02
    commitment: {min_load: 0.2}
    impacts: {build: {ghg: 153.1}}
  compressor:
    kind: converter
    inputs: {hydrogen: 1, electricity: 0.036657}   # 1 ÷ 27.28
    outputs: {compressed_hydrogen: 1}
    size: {min: 10, max: 10000}
    cost: {invest: 3442, scaling: {reference: 1, exponent: 0.8335}, fixed_om: 0.04, learning: 0.0358}
    lifetime: 15
    degradation: 0.035
    degrading: [electricity]
    commitment: {min_load: 0.2}
    impacts: {build: {ghg: 153.1}}   # ASSUMED: as the heat pump
  methanation:
    kind: converter
    # ASSUMED: biogas is 60 % methane, which passes through beside the 0.831 that is made; and the heat.
    inputs: {hydrogen: 1, biogas: 1.2465}
    outputs: {biomethane: 2.0775, heat: 0.1}
    size: {min: 10, max: 10000}
    cost: {invest: 1209, scaling: {reference: 1000, exponent: 0.6178}, fixed_om: 0.03, learning: 0.0183}
    lifetime: 20
    degradation: 0.01
    degrading: [hydrogen]
    commitment: {min_load: 0.2}
    impacts: {build: {ghg: 253}}   # ASSUMED: as the electrolyser

  # No store charges while it discharges. The two gas stores have no losses, so they need no rule.
  battery:
    kind: storage
    carrier: electricity
    charge_efficiency: 0.96
    discharge_efficiency: 0.96
    loss_per_hour: 4.2e-5
    hours_to_fill: 2.778
    exclusive: true
    size: {min: 100, max: 10000}   # ASSUMED: where the paper's Tables A.5 and A.6 stop, in three scenarios
    cost: {invest: 285, scaling: {reference: 1000, exponent: 0.8382}, fixed_om: 0.022, learning: 0.019}
    lifetime: 12
    degradation: 0.01667
    impacts: {build: {ghg: 142.82}}
  heat_store:
    kind: storage
    carrier: heat
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    loss_per_hour: 0.005
    hours_to_fill: 1
    exclusive: true
    size: {min: 100, max: 1e6}
    cost: {invest: 21.662, scaling: {reference: 23175, exponent: 0.8894}, fixed_om: 0.015}
    lifetime: 24
    impacts: {build: {ghg: 18.083}}
  biogas_store:
    kind: storage
    carrier: biogas
    hours_to_fill: 3.333
    min_level: 0.138
    size: {existing: 34800, max: 1e6}   # 5800 m³. ASSUMED: 6 kWh/m³
    cost: {invest: 30.093}
    lifetime: 60
    impacts: {build: {ghg: 16.351}}   # ASSUMED: as the hydrogen store
  hydrogen_store:
    kind: storage
    carrier: compressed_hydrogen
    hours_to_fill: 3.333
    min_level: 0.091
    size: {max: 1e6}
    cost: {invest: 10, fixed_om: 0.023, learning: 0.0245}
    lifetime: 23
    impacts: {build: {ghg: 16.351}}

objectives: [cost]
# So that all scenarios fit in half an hour on two cores. Full detail, for a cluster, is
# `step_hours: 1` with a `time_limit` of 1800 or more.
time: {timezone: Europe/Berlin, step_hours: 6}
solve: {gap: 0.05, time_limit: 300}

# Table 1, in which the base is LH2 base. ASSUMED: the high paths of prices.
scenarios:
  worst:
    <<: &quick {pathway.bounds: [relaxation], solve.time_limit: 200}
    series.spot*.scale: {2022: 1, 2027: 0.7, 2032: 0.6, 2047: 0.55}
  best:
    <<: *quick
    solve.time_limit: 400   # it has most to choose from
    series.power_load.scale: 1
    series.digester_gas.scale: &step {2027: 1, 2032: 1.25}
    series.heat_load.scale: *step
    series.heat_load.offset: {2027: 650, 2032: 812.5}
    technologies.gas_grid.sell.price: {2022: 0.06, 2032: 0.08, 2047: 0.12}
  more_trucks: {<<: *quick, series.refuelling.scale: 10}
  more_trucks_worst: {based_on: [more_trucks, worst]}
  more_trucks_best: {based_on: [more_trucks, best], <<: *quick}
  # Beyond the paper
  myopic: {pathway.foresight: myopic, solve.time_limit: 40}
  front: {objectives: [cost, ghg], front.points: 4, pathway.bounds: [relaxation]}
