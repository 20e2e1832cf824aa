# For --profile: a waveform that fits a 48 kHz sound card. docs/waveform.md lists all keys.
carrier-hz: 12000
symbol-rate-hz: 3000
symbols: 600
