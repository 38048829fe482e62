why: 'The cheap end has 40 kW of PV, for 10,760 and 19,120 kg. Shedding the nights leaves 1,600 kg at 133,400, and
  shedding all 102,200 kWh leaves none at 306,600. Each is a valid design, so no audit may fail.'
outcome: solved
vertices: [[10760, 19120], [133400, 1600], [306600, 0]]
never_mentions: [fails its audit]
