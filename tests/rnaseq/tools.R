# What edgeR, voom and DESeq2 reach on simulated counts:  Rscript tests/rnaseq/tools.R CELLS.csv OUT.csv [SEED]
#
# CELLS has the columns n, n2, paired, covariates, mean_count, cv, fold_change and prior_df. Each row is one
# study of 6,000 genes, 600 of which have the row's mean, CV and fold change. The others have log-normal means
# (SD 1.2) about the row's, and dispersions of cv^2 * prior_df / chi-square(prior_df), at most 25 cv^2. Library
# sizes are equal and known. In a paired study each subject scales each gene by a log-normal factor (SD 0.4)
# of mean 1. Genes with no reads are not tested.
# Covariates have no effect, and are balanced between the groups.
suppressMessages({library(edgeR); library(DESeq2)})
args <- commandArgs(TRUE)
cells <- read.csv(args[1])
genes <- 6000
true <- 1:600

simulate <- function(cell) {
  group <- rep(0:1, c(cell$n, cell$n2))
  means <- cell$mean_count * exp(rnorm(genes, 0, 1.2))
  dispersion <- cell$cv^2 * pmin(cell$prior_df / rchisq(genes, cell$prior_df), 25)
  means[true] <- cell$mean_count
  dispersion[true] <- cell$cv^2
  mu <- matrix(means, genes, length(group))
  mu[true, group == 1] <- mu[true, group == 1] * cell$fold_change
  design <- matrix(1, length(group))
  if (cell$paired) {
    subject <- rep(1:cell$n, 2)
    mu <- mu * matrix(exp(rnorm(genes * cell$n, -0.08, 0.4)), genes)[, subject]
    design <- model.matrix(~ factor(subject))
  }
  for (i in seq_len(cell$covariates)) {
    design <- cbind(design, scale(resid(lm(rnorm(length(group)) ~ design + group))))
  }
  design <- cbind(design, group)
  colnames(design) <- paste0("x", seq_len(ncol(design)))
  list(counts = matrix(rnbinom(length(mu), mu = mu, size = 1 / dispersion), genes), design = design)
}

p_values <- function(counts, design) {
  last <- ncol(design)
  seen <- rowSums(counts) > 0
  counts <- counts[seen, ]
  y <- DGEList(counts, lib.size = rep(mean(colSums(counts)), ncol(counts)))
  dds <- DESeqDataSetFromMatrix(counts, data.frame(sample = seq_len(ncol(counts))), design)
  sizeFactors(dds) <- rep(1, ncol(counts))
  dds <- DESeq(dds, quiet = TRUE, minReplicatesForReplace = Inf)
  p <- list(
    edger = glmQLFTest(glmQLFit(estimateDisp(y, design, tagwise = FALSE), design), coef = last)$table$PValue,
    voom = eBayes(lmFit(voom(y, design), design))$p.value[, last],
    deseq2 = results(dds, cooksCutoff = FALSE, independentFiltering = FALSE)$pvalue
  )
  lapply(p, function(own) replace(rep(1, genes), seen, own))
}

for (i in seq_len(nrow(cells))) {
  set.seed(i + 1000 * as.integer(c(args[-(1:2)], 1)[1]))
  row <- cells[i, ]
  study <- simulate(row)
  found <- try(suppressMessages(p_values(study$counts, study$design)))
  if (inherits(found, "try-error")) next
  for (tool in names(found)) {
    hit <- p.adjust(ifelse(is.na(found[[tool]]), 1, found[[tool]]), "BH") <= 0.05
    row[[tool]] <- round(mean(hit[true]), 3)
    row[[paste0(tool, "_fdr")]] <- round(sum(hit[-true]) / max(sum(hit), 1), 3)
  }
  # For the fit: how many of the true effects, and of DESeq2's nulls, are within each level.
  for (level in c(1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03)) {
    for (tool in names(found)) row[[sprintf("%s_%g", tool, level)]] <- sum(found[[tool]][true] <= level, na.rm = TRUE)
    row[[sprintf("null_%g", level)]] <- sum(found$deseq2[-true] <= level, na.rm = TRUE)
  }
  write.table(row, args[2], sep = ",", row.names = FALSE, col.names = !file.exists(args[2]), append = file.exists(args[2]))
}
