# For simulate, evaluate and bench. docs/simulation.md lists all keys.
# Its recording suits otolith.yaml:  otolith simulate examples/scenario.yaml -o harbour
users: 6
hydrophones: 2
load: 0.8
snr-db: [0, 15]
max-speed: 0.5
clicks-per-s: 5
