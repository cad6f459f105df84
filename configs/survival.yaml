# Which of 2,000 genes predict survival? n counts deaths, not patients.
#   fdrpower samplesize --config configs/survival.yaml
design: survival
hazard_ratio: 1.3   # for one SD of expression
n_tests: 2000
r1: 0.02
fdr: 0.1
