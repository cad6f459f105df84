# Four diets compared on 5,000 proteins. The two extreme diets are 1.1 SD apart.
#   fdrpower samplesize --config configs/anova.yaml
design: anova
groups: 4
effect_size: 1.1
n_tests: 5000
r1: 0.08
