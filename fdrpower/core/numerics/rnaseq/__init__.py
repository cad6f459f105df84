"""What edgeR, limma-voom and DESeq2 make of negative binomial counts. docs/methods.md gives the model."""
