# A trial with four correlated endpoints, each with its own effect, under Holm's procedure.
#   fdrpower samplesize --config configs/endpoints.yaml
hypotheses:
  - {effect_size: 0.5}
  - {effect_size: 0.45}
  - {effect_size: 0.4}
  - {effect_size: 0.3}
procedure: holm
fwer: 0.05
rho: 0.5         # between every pair of endpoints, ...
block_size: 4    # ... which all move the same way
at_least: 3      # win on three or more ...
power: 0.8       # ... with this chance
