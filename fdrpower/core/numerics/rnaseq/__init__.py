"""What edgeR, limma-voom and DESeq2 make of negative binomial counts. docs/models.md gives the model."""
