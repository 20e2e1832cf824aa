# A fish farm with six buoys, 30 sensors and 150 tags. docs/guides/network.md goes through it.
#   otolith evaluate site --scenario examples/farm.yaml
#   otolith simulate examples/farm.yaml --seconds 120

# The site and the layouts are written as in a config file. The buoys swing on their lines, so their places hold to 2 m.
site:
  origin: {latitude: 60.39, longitude: 5.32}
  depth-m: 30
  hydrophones:
    - {name: buoy-a, east-m: 0, north-m: 0, depth-m: 8, within-m: 2}
    - {name: buoy-b, east-m: 300, north-m: -20, depth-m: 10, within-m: 2}
    - {name: buoy-c, east-m: 600, north-m: 0, depth-m: 7, within-m: 2}
    - {name: buoy-d, east-m: 600, north-m: 400, depth-m: 11, within-m: 2}
    - {name: buoy-e, east-m: 300, north-m: 420, depth-m: 6, within-m: 2}
    - {name: buoy-f, east-m: 0, north-m: 400, depth-m: 9, within-m: 2}
  beacons:
    - {name: beacon-1, east-m: 120, north-m: 200, depth-m: 25, within-m: 0.5}
    - {name: beacon-2, east-m: 380, north-m: 90, depth-m: 22, within-m: 0.5}
    - {name: beacon-3, east-m: 450, north-m: 310, depth-m: 26, within-m: 0.5}
layouts:
  oxygen:
    - {name: oxygen_mg_l, type: uint16, scale: 0.01}
    - {name: temperature_c, type: int16, scale: 0.01}
  tag:
    - {name: depth_m, type: uint16, scale: 0.01}

wind-mps: 5
heave-mps: 0.1
reverberation-db: -20

groups:
  beacons:
    source-level-db: 138
    interval: 15s
  sensors:
    places: farm-sensors.csv
    source-level-db: 133
    interval: 30s
    layout: oxygen
    values: {oxygen_mg_l: [7, 10], temperature_c: [11, 13]}
  tags:
    count: 150
    east-m: [0, 600]
    north-m: [0, 400]
    depth-m: [3, 25]
    max-speed: 1
    source-level-db: 136
    interval: 30s
    layout: tag
    depth-field: depth_m
