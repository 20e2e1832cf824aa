# For --config: nodes whose packets become readings. docs/nodes.md explains each key.
layouts:
  probe:
    - {name: temperature_c, type: int16, scale: 0.01}
    - {name: battery_v, type: uint8, scale: 0.01, offset: 2}
  gauge:
    - {name: level_m, type: float32, byte-order: little}
    - {name: flooded, type: uint1}

nodes:
  - {user: 7, name: north-mooring, layout: probe, expect-every: 10min}
  - {user: 21, name: harbour-gauge, layout: gauge, expect-every: 1h}

node-keys: keys.yaml
