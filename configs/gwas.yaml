# A GWAS of a quantitative trait at the usual genome-wide level.
#   fdrpower samplesize --config configs/gwas.yaml
design: regression
slope: 0.05    # change in the trait for each copy of the allele
sd: 1
maf: 0.2
alpha: 5e-8
