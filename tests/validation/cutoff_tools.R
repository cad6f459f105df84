# The share of true effects that edgeR, voom and DESeq2 list past a fold-change cutoff, on simulated counts:
#   Rscript tests/validation/cutoff_tools.R > tests/rnaseq/cutoffs.csv
# Of 3,000 genes, 600 have the row's mean, CV and fold change. The others are as in tests/rnaseq/tools.R.
suppressMessages({library(edgeR); library(DESeq2)})
cells <- data.frame(n = c(12, 6, 4, 8, 10), mean_count = c(100, 50, 200, 10, 30), cv = c(0.4, 0.3, 0.2, 0.3, 0.5),
                    fold_change = c(2, 2.3, 1.8, 0.45, 2.5), fold_cutoff = c(2, 2, 1.8, 2, 2.5))
true <- 1:600
for (i in seq_len(nrow(cells))) {
  set.seed(i)
  cell <- cells[i, ]
  group <- rep(0:1, each = cell$n)
  mu <- matrix(replace(cell$mean_count * exp(rnorm(3000, 0, 1.2)), true, cell$mean_count), 3000, 2 * cell$n)
  mu[true, group == 1] <- cell$mean_count * cell$fold_change
  dispersion <- cell$cv^2 * replace(pmin(4 / rchisq(3000, 4), 25), true, 1)
  counts <- matrix(rnbinom(length(mu), mu = mu, size = 1 / dispersion), 3000)
  design <- cbind(one = 1, group)
  y <- DGEList(counts, lib.size = rep(mean(colSums(counts)), ncol(counts)))
  dds <- DESeqDataSetFromMatrix(counts, data.frame(group), design)
  sizeFactors(dds) <- rep(1, ncol(counts))
  tables <- list(
    edger = glmQLFTest(glmQLFit(estimateDisp(y, design, tagwise = FALSE), design))$table[c("logFC", "PValue")],
    voom = topTable(eBayes(lmFit(voom(y, design), design)), 2, Inf, sort.by = "none")[c("logFC", "P.Value")],
    deseq2 = results(DESeq(dds, quiet = TRUE, minReplicatesForReplace = Inf), cooksCutoff = FALSE)[c("log2FoldChange", "pvalue")]
  )
  for (tool in names(tables)) {
    listed <- p.adjust(tables[[tool]][[2]], "BH") <= 0.05 & abs(tables[[tool]][[1]]) >= log2(cell$fold_cutoff)
    cells[i, tool] <- round(mean(listed[true]), 3)
  }
}
write.csv(cells, row.names = FALSE, quote = FALSE)
