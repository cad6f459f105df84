# A panel of 200 markers. With so few true effects the share found varies a lot from
# study to study, so plan on the chance of finding most of them, not on the average.
#   fdrpower samplesize --config configs/biomarker-panel.yaml
effect_size: 0.7
n_tests: 200
non_null: 20
fdr: 0.1
lambda: 0.8   # find at least 16 of the 20 ...
power: 0.9    # ... with probability 90%
