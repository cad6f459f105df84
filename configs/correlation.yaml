# Which of 900 metabolites go with body mass index?
#   fdrpower samplesize --config configs/correlation.yaml
design: correlation
effect_size: 0.25   # r
n_tests: 900
r1: 0.1
