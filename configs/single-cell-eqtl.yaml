# Single-cell eQTL: 200 cells from each donor. Slope and power are given, so lme finds the donors.
#   fdrpower lme --config configs/single-cell-eqtl.yaml
analysis: t       # on each donor's mean, as in a pseudobulk analysis
slope: 0.2
sd: 0.68          # total SD of a cell's expression
replicates: 200
icc: 0.3          # correlation of cells from one donor
maf: 0.2
n_tests: 1e6
fdr: 0.05
r1: 0.002
power: 0.8
