# The site of the scenario "spread". The messages alone would fill 15 % of the air, and their copies make that 45 %.
based-on: spread
load: 0.15
copies: 3
copies-within: 2s
