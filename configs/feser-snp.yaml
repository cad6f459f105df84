# Feser et al. (2009), section 5.2: three SNPs, each tested against visceral fat and insulin
# sensitivity together, adjusting for age. The paper reports power "over 90%". It does not
# print its covariance; the identity is inferred from its figures.
#   fdrpower power --config configs/feser-snp.yaml
design: wilks
means:                # a row to each group, a column to each outcome
  - [1, 1]            # carriers
  - [0, 0]            # everyone else
effect_size: 0.4      # multiplies the means
covariance: [[1, 0], [0, 1]]
shares: [0.1, 0.9]
covariates: 1
n: 500
n_tests: 3
non_null: 3
