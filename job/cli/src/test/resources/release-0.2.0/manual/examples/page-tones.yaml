tones:
  pump: {hz: 31000, level-db: 12, wander-hz: 5, wander-period: 10s, start: 20s, stop: 1min}
  leak: {band-offset: 0, level-db: 6}
