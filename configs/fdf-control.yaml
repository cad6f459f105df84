# 1,000 metabolites, where each false lead is costly: allow only a 5% chance that more
# than a tenth of the discoveries are false.
#   fdrpower samplesize --config configs/fdf-control.yaml
effect_size: 0.8
n_tests: 1000
r1: 5%
fdf_bound: 0.1
fdf_prob: 0.05
