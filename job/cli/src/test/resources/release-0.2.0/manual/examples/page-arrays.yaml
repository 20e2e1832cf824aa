arrays:
  harbour:
    hydrophones: [pier, buoy-ch0, buoy-ch1]
    max-delay: 100ms
    patience: 5s
