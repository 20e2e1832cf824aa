# The farm with quieter tags, and a seventh buoy near the outfall. It gives only what differs.
#   otolith evaluate site --scenario examples/farm.yaml --scenario examples/farm-quiet.yaml
based-on: farm.yaml
site:
  hydrophones:
    - {name: buoy-g, east-m: 1050, north-m: 200, depth-m: 9, within-m: 2}
groups:
  tags: {source-level-db: 124}
