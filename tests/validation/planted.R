# For planted.py: each file holds two equal groups of counts, whose first tenth of genes has a true effect.
suppressMessages({library(edgeR); library(DESeq2)})
for (path in commandArgs(TRUE)) {
  counts <- as.matrix(read.table(path))
  group <- factor(rep(1:2, each = ncol(counts) / 2))
  design <- model.matrix(~group)
  y <- estimateDisp(calcNormFactors(DGEList(counts)), design, tagwise = FALSE)
  dds <- suppressMessages(DESeq(DESeqDataSetFromMatrix(counts, data.frame(group), ~group), quiet = TRUE))
  true <- seq_len(nrow(counts)) <= nrow(counts) / 10
  for (q in list(p.adjust(glmQLFTest(glmQLFit(y, design))$table$PValue, "BH"), results(dds, alpha = 0.05)$padj)) {
    hit <- !is.na(q) & q <= 0.05
    cat(mean(hit[true]), sum(hit & !true) / max(sum(hit), 1), "")
  }
  cat("\n")
}
