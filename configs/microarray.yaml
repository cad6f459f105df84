# Two groups on a 54,675-probe array: the main example of Izmirlian (2018).
#   fdrpower samplesize --config configs/microarray.yaml
effect_size: 0.79   # difference in means, in standard deviations
n_tests: 54675
r1: 2000/54675      # about 2,000 probes truly differ
fdr: 0.15
power: 0.82         # find 82% of those, on average
