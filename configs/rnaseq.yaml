# Bulk RNA-seq in two groups of people. Real effects differ, so they are given as a mixture;
# for a table with a row to each gene, write `effects: genes.csv`.
#   fdrpower samplesize --config configs/rnaseq.yaml
design: rnaseq
analysis: edger   # or voom, or deseq2
cv: 0.4        # biological CV: about 0.4 in people, 0.1 to 0.2 in inbred animals
effects:
  - {fold_change: 1.5, mean_count: 20, weight: 3}
  - {fold_change: 1.5, mean_count: 300, weight: 3}
  - {fold_change: 0.5, mean_count: 100, weight: 2}
  - {fold_change: 3, mean_count: 50, weight: 1}
n_tests: 15000
r1: 0.1
