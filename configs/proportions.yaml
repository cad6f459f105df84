# 500 genes, each mutated in 10% of primary tumours; some reach 25% in metastases.
#   fdrpower samplesize --config configs/proportions.yaml
design: proportions
p1: 0.10
p2: 0.25
n_tests: 500
non_null: 15
fdr: 0.1
