# Tumour and normal tissue from each patient, on 8,000 proteins.
#   fdrpower samplesize --config configs/paired.yaml
design: paired
effect_size: 0.65   # mean difference over the SD of the differences
n_tests: 8000
r1: 0.15
