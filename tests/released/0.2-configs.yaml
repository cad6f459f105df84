# The keys that the second format adds. Paths are relative to this file.
defaults: {r1: 0.1, n: 12}
jobs:
  - {command: power, analysis: limma, prior_df: 3, difference: 1.2, sd: 0.8, n2: 20, covariates: 2, dropout: 10%}
  - {command: power, analysis: wilcoxon, auc: 0.9, n_tests: 100, procedure: storey}
  - {command: power, design: paired, analysis: sign, fold_change: 2, cv: 0.4, alpha: 0.01}
  - {command: power, design: anova, groups: 3, cohen_f: 0.6}
  - {command: power, design: regression, r2: 0.6}
  - {command: power, design: proportions, analysis: fisher, p1: 0.1, odds_ratio: 30, ratio: "2:1"}
  - {command: samplesize, design: case-control, odds_ratio: 1.3, maf: 0.2, prevalence: 5%, model: dominant, alpha: 5e-8}
  - {command: power, design: rnaseq, analysis: deseq2, log2_fold_change: 1, mean_count: 40, cv: 0.3, paired: true, depth: 2}
  - {command: lpower, effect_size: 1.5, n_tests: 200, lambda: 0.6, rho: 0.25, correlation: factor}
  - {command: samplesize, effect_size: 1, n_tests: 500, discoveries: 40, assurance: 0.8}
  - {command: samplesize, design: rnaseq, analysis: edger, fold_change: 2, mean_count: 9, cv: 0.4, subject_cost: 150, unit_cost: 60, optimize: depth}
  - {command: lme, analysis: t, slope: 0.8, sd: 1, icc: 0.2, fdr: 0.05, subject_cost: 500, unit_cost: 2, budget: 9k, optimize: replicates}
  - {command: pilot, file: 0.2-pilot.csv, pilot_n: 4, pilot_n2: 6, n: "6:12:6", min_effect: 1, where: [gene!=g3]}
  - {command: samplesize, pilot: 0.2-pilot.csv, column: P.Value, p_scale: p, pilot_n: 5, min_fold_change: 2, assurance: 0.8}
