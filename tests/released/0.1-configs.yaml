# Every key of the study commands, and every way to write a value, in the first format.
defaults: {r1: 2000/54675, n: 40}
jobs:
  - {command: power, effect.size: 0.79, FDR: 15%, N.tests: 1e3, ratio: 2, sides: 1, known_variance: true}
  - {command: power, effect_size: [0.5, 0.8], n: "20:40:10", groups: 3, method: jung}
  - {command: lpower, design: paired, effect_size: 0.6, n_tests: 200, non_null: 20, lambda: 0.8, fwer: 0.05, procedure: holm}
  - {command: lpower, design: chi2, effect_size: 0.6, df: 2, n_tests: 200, at_least: 3, explain: true}
  - {command: control-fdf, design: correlation, effect_size: 0.6, n_tests: 2000, fdf_bound: 0.1, fdf_prob: 0.1}
  - {command: samplesize, name: detectable, design: proportions, p1: 0.1, solve_for: effect, power: 0.9}
  - {command: power, design: proportions, p1: 0.1, p2: 0.6}
  - {command: samplesize, design: rnaseq, cv: 0.4, effects: [{fold_change: 2, mean_count: 9, weight: 2}]}
  - {command: power, design: survival, hazard_ratio: 2, sd_x: 0.5}
  - {command: lme, slope: 0.8, sd: 1, replicates: 5, icc: 0.5, maf: 0.2, fdr: 0.05}
  - {command: simulate, effect_size: 1, n_tests: 50, runs: 100, seed: 1, rho: 0.5, block_size: 5, correlation: ar1, placement: clustered}
  - command: power
    nulls: 2
    hypotheses:
      - {design: chi2, null_cells: [0.25, 0.25, 0.25, 0.25], alt_cells: [0.3, 0.2, 0.2, 0.3], n: 100, count: 2}
      - design: wilks
        means: [[1, 1], [0, 0]]
        covariance: [[1, 0], [0, 1]]
        shares: [0.3, 0.7]
        between: [[1, -1]]
        within: [[1], [1]]
        theta0: [[0.5]]
        covariates: 1
