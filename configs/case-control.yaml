# A case-control GWAS with four controls to each case, at the genome-wide level.
#   fdrpower samplesize --config configs/case-control.yaml
design: case-control
odds_ratio: 1.15   # for each copy of the allele
maf: 0.2
prevalence: 5%
ratio: 4
alpha: 5e-8
