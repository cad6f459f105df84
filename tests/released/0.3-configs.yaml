# What release 0.3.0 saves, beyond the earlier samples. Paths are relative to this file.
jobs:
  # Matrices
  - {command: describe, data: 0.3-counts.tsv, min_count: 20}
  - {command: power, data: 0.3-counts.tsv, n: 6, fold_change: 2, r1: 0.1, reads: 1M, rho: 0}
  - command: samplesize
    data: 0.3-counts.tsv
    samples: 0.3-samples.csv
    group: condition
    batch: batch
    covariates: 1
    analysis: deseq2
    fold_change: 2
    r1: 0.1
    rho: 0
  - {command: power, pilot: 0.3-counts.tsv, n: 8, fold_cutoff: 1.5}
  # Kinds of sample
  - {command: samplesize, like: inbred-animal, fold_change: 2, r1: 0.05, rho: 0}
  # Comparisons
  - {command: power, contrast: interaction, effect_size: 1.5, n: 20, r1: 0.1, n_tests: 200}
  - {command: power, contrast: trend, doses: [0, 1, 10], effect_size: 1, n: 20, r1: 0.1}
  - {command: samplesize, effect_size: 0.5, covariates: 4, covariate_r2: 0.3, r1: 0.05}
  - {command: power, design: longitudinal, groups: 2, times: [0, 6, 12], slope: 0.08, sd: 1, icc: 0.5, slope_sd: 0.05, n: 40, r1: 0.05}
  - {command: samplesize, design: survival, hazard_ratio: 1.5, event_rate: 0.4, r1: 0.1}
  # Cutoffs
  - {command: power, design: rnaseq, analysis: edger, fold_change: 2.5, mean_count: 100, cv: 0.4, n: 6, r1: 0.05, fold_cutoff: 2}
  - {command: pilot, file: 0.2-pilot.csv, pilot_n: 5, fold_cutoff: 1.5}
  # Other guesses
  - {command: samplesize, effect_size: 0.8, r1: 0.1, sensitivity: true}
