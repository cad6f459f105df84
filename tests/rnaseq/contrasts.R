# What edgeR, voom and DESeq2 reach for a contrast:  Rscript tests/rnaseq/contrasts.R OUT.csv
#
# As in tools.R, but a study has 2,000 genes, 300 with the effect, and each group has a mean of its own in the
# model. `pattern` is each group's share of the log fold change. A covariate with no effect explains
# `covariate_r2` of the variable that is tested.
suppressMessages({library(edgeR); library(DESeq2)})
out <- commandArgs(TRUE)[1]
genes <- 2000
true <- 1:300
kinds <- list(
  interaction = list(contrast = "interaction", weights = c(1, -1, -1, 1), pattern = c(0, 0, 0, 1)),
  control = list(contrast = "control", weights = c(-1, 1, 0, 0), pattern = c(0, 1, 0, 0)),
  trend = list(contrast = "trend", weights = c(-0.9, -0.3, 0.3, 0.9), pattern = 0:3 / 3),
  pooled = list(contrast = "-0.5 -0.5 1", weights = c(-0.5, -0.5, 1), pattern = c(0, 0, 1))
)
cells <- read.table(header = TRUE, text = "
  kind        n mean_count  cv fold_change covariate_r2
  interaction 3        100 0.2        2.5  0
  control     3        100 0.2        2    0
  trend       3        100 0.2        2    0
  pooled      3        100 0.2        1.8  0
  interaction 6         20 0.4        3.5  0
  control     5         15 0.4        3    0
  trend       5         15 0.4        2.5  0
  pooled      6         10 0.3        2    0
  interaction 4         60 0.3        0.25 0
  control     4         40 0.5        0.2  0
  trend       4        300 0.6        0.2  0
  pooled      4         30 0.4        0.3  0
  interaction 10       200 0.4        2.4  0
  trend       2         50 0.15       2.2  0
  interaction 6        100 0.3        3    0.4
  control     6         50 0.4        2.8  0.3
")

for (i in seq_len(nrow(cells))) {
  set.seed(i)
  cell <- cells[i, ]
  kind <- kinds[[cell$kind]]
  group <- rep(seq_along(kind$weights), each = cell$n)
  means <- replace(cell$mean_count * exp(rnorm(genes, 0, 1.2)), true, cell$mean_count)
  dispersion <- cell$cv^2 * replace(pmin(4 / rchisq(genes, 4), 25), true, 1)
  mu <- matrix(means, genes, length(group))
  mu[true, ] <- t(t(mu[true, ]) * cell$fold_change^kind$pattern[group])
  counts <- matrix(rnbinom(length(mu), mu = mu, size = 1 / dispersion), genes)
  design <- model.matrix(~ 0 + factor(group))
  weights <- kind$weights
  if (cell$covariate_r2 > 0) {
    other <- scale(resid(lm(rnorm(length(group)) ~ design)))
    design <- cbind(design, sqrt(cell$covariate_r2) * scale(weights[group]) + sqrt(1 - cell$covariate_r2) * other)
    weights <- c(weights, 0)
  }
  colnames(design) <- paste0("x", seq_len(ncol(design)))
  seen <- rowSums(counts) > 0
  counts <- counts[seen, ]
  y <- DGEList(counts, lib.size = rep(mean(colSums(counts)), ncol(counts)))
  dds <- DESeqDataSetFromMatrix(counts, data.frame(sample = seq_along(group)), design)
  sizeFactors(dds) <- rep(1, ncol(counts))
  dds <- suppressMessages(DESeq(dds, quiet = TRUE, minReplicatesForReplace = Inf))
  p <- list(
    edger = glmQLFTest(glmQLFit(estimateDisp(y, design, tagwise = FALSE), design), contrast = weights)$table$PValue,
    voom = eBayes(contrasts.fit(lmFit(voom(y, design), design), weights))$p.value[, 1],
    deseq2 = results(dds, contrast = weights, cooksCutoff = FALSE, independentFiltering = FALSE)$pvalue
  )
  row <- data.frame(contrast = kind$contrast, groups = max(group), cell[-1])
  for (tool in names(p)) {
    own <- replace(rep(1, genes), seen, p[[tool]])
    row[[tool]] <- round(mean(p.adjust(ifelse(is.na(own), 1, own), "BH")[true] <= 0.05), 3)
  }
  write.table(row, out, sep = ",", quote = FALSE, row.names = FALSE, col.names = i == 1, append = i > 1)
}
