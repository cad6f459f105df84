# Several questions about one study. Each job takes what it can use from the defaults.
#   fdrpower run configs/batch.yaml
defaults:
  effect_size: 0.8
  n_tests: 2000
  r1: 0.05
jobs:
  - {name: budget, command: power, n: 40}
  - {name: needed, command: samplesize, power: 0.9}
  - {name: detectable, command: samplesize, n: 40, solve_for: effect}
  - {name: correlated, command: simulate, n: 40, rho: 0.5, block_size: 20, seed: 1}
