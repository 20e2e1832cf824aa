# Will 40 nodes at 500 m, each reporting once a minute, get through?
#   otolith evaluate scenarios range --scenario examples/planning.yaml --receiver joint --packets 200
users: 40
interval: 1min
source-level-db: 150
water: sea
depth-m: 25
range-m: 500
wind-mps: 7
heave-mps: 0.2
