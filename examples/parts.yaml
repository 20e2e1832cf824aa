# The site of the scenario "spread", with sealed messages of 120 bytes. Each takes 10 parts, and has 3 spare parts.
based-on: spread
load: 0.15
parts: 10
spare: 3
