users: 12
hydrophones: 2
load: 0.8
snr-db: [5, 20]
noise-file: harbour.wav
