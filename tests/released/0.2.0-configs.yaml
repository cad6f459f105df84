# What release 0.2.0 saves, beyond the samples in 0.2-configs.yaml. Paths are relative to this file.
jobs:
  # Pilots
  - {command: power, pilot: 0.2-pilot.csv, pilot_n: 5, n: 10, ratio: 2, rho: 0, n_tests: 1000, dropout: 0.1}
  - {command: power, pilot: 0.2-pilot.csv, pilot_n: 5, min_fold_change: 1.5, subject_cost: 200, budget: 5000}
  - {command: lpower, pilot: 0.2-pilot.csv, pilot_n: 5, n: 12, lambda: 0.5, design: paired}
  - {command: samplesize, pilot: 0.2-pilot.csv, pilot_n: 5, discoveries: 10}
  - {command: control-fdf, pilot: 0.2-pilot.csv, pilot_n: 5, n: 12, fdf_bound: 0.2}
  - {command: simulate, pilot: 0.2-pilot.csv, pilot_n: 5, n: 8, runs: 100, seed: 1}
  - {command: pilot, file: 0.2-pilot.csv, pilot_n: 5, min_fold_change: 1.5, subject_cost: 200}
  # Costs
  - {command: samplesize, effect_size: 0.8, r1: 0.1, subject_cost: 120, dropout: 10%}
  - {command: power, effect_size: 0.8, r1: 0.1, subject_cost: 100, budget: 7k}
  - {command: samplesize, sd: 2, r1: 0.1, subject_cost: 100, budget: 7k, solve_for: effect}
  - {command: power, design: rnaseq, analysis: voom, fold_change: 2, mean_count: 20, cv: 0.3, r1: 0.1, subject_cost: 150, unit_cost: 60, budget: 4000, optimize: depth}
  - {command: lme, analysis: t, slope: 0.5, sd: 1, sd_x: 0.5, icc: 0.1, power: 0.8, subject_cost: 500, unit_cost: 2, optimize: replicates}
  # Correlation
  - {command: power, effect_size: 0.8, n: 30, r1: 0.1, rho: 0.25}
  - {command: lpower, effect_size: 0.8, n: 30, n_tests: 30, non_null: 6, at_least: 2, rho: 0.5, block_size: 5}
  - {command: simulate, effect_size: 0.8, n: 30, n_tests: 30, non_null: 6, lambda: 0.5, fdf_bound: 0.1, rho: 0.5, block_size: 5, correlation: ar1, placement: clustered, runs: 100, seed: 1}
  # What is solved for, and the error control
  - {command: lme, slope: 0.6, sd: 1, replicates: 5, power: 0.8}
  - {command: lme, sd: 1, replicates: 5, maf: 0.2, n: 20, power: 0.8, n_tests: 100}
  - {command: samplesize, effect_size: 0.8, n: 35, r1: 0.1, n_tests: 100, procedure: by, solve_for: fdr}
  - {command: samplesize, effect_size: 0.8, n: 35, solve_for: r1}
  - {command: control-fdf, effect_size: 0.8, n: 46, r1: 0.05, n_tests: 5000, method: asymptotic}
  - {command: control-fdf, effect_size: 0.8, n: 46, r1: 0.1, n_tests: 300, fdf_prob: fdr}
  - {command: power, effect_size: 0.8, n: 46, non_null: 20, n_tests: 200, procedure: lehmann-romano, fdf_bound: 0.1, fdf_prob: 0.1}
  - {command: power, name: named, explain: true, effect_size: 0.8, n: 30, non_null: 20, n_tests: 200, method: approximate}
  # Unequal effects, hypotheses and matrices
  - {command: samplesize, effects: [0.4, 0.8, 1.2], r1: 0.1}
  - {command: power, effects: [{difference: 1, sd: 1, weight: 3}, {difference: 1, sd: 2, weight: 1}], analysis: limma, n: 30, r1: 0.1}
  - {command: samplesize, hypotheses: [{effect_size: 0.5}, {auc: 0.7, count: 2}], nulls: 2, procedure: hochberg, at_least: 2}
  - {command: power, hypotheses: [{effect_size: 0.5}, {effect_size: 0.4}], n: 60, procedure: holm, rho: 0.5, block_size: 2}
  - {command: power, design: pillai, means: "0,0;1,0.5;0,1", covariance: "1,0.3;0.3,1", n: 45, r1: 0.1}
  - {command: power, design: hotelling, means: [[0, 0], [1, 0.5]], covariance: [[1, 0.3], [0.3, 1]], n: 45, r1: 0.1}
  # A sweep
  - {command: power, design: one-sample, effect_size: [0.5, 0.8], n: "20:30:10", r1: 0.1}
  # Distributions
  - {command: dist, law: tpf, function: cdf, at: [0.3, 0.6], effect_size: 0.8, n: 30, non_null: 20, n_tests: 200}
  - {command: dist, law: fdf, function: quantile, at: [0.9], pilot: 0.2-pilot.csv, pilot_n: 5, n: 10}
  - {command: dist, law: pvalue-alt, function: sample, count: 3, seed: 1, effect_size: 0.8, n: 20}
  - {command: dist, law: mamml, function: sf, at: [5, 50], n_tests: 100, df: 3, log: true}
