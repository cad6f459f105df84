# Allelic imbalance in 3,000 genes: is the log ratio of the two alleles 0?
#   fdrpower samplesize --config configs/one-sample.yaml
design: one-sample
effect_size: 0.6   # mean log ratio over its SD
n_tests: 3000
r1: 0.1
