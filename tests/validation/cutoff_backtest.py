"""Do forecasts with a fold-change cutoff come true? python cutoff_backtest.py FOLDER [--pilots K] [--seed N]

FOLDER holds real two-group studies as NAME.tsv.gz: a feature to a row, and columns named GROUP.index. Small
pilots from each forecast the list of a larger draw, by moderated t, BH at 0.05 and the cutoff.
"""

import argparse
import math
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

import fdrpower

STEPS, CUTOFFS, DRAWS = {3: 9, 5: 15, 10: 25}, (1.5, 2), 41
DECIMAL_LOGS = ("sacurine",)


def log2_groups(path):
    table = pd.read_csv(path, sep="\t", index_col=0)
    if (table >= 0).all(axis=None) and (table % 1 == 0).all(axis=None):
        table = table[table.mean(axis=1) >= 10]
        logs = np.log(table + 0.5)
        table = np.log2(table / np.exp(logs.sub(logs.mean(axis=1), axis=0).median()) + 0.5)
    elif path.name.startswith(DECIMAL_LOGS):
        table = table * math.log2(10)
    names = table.columns.str.rsplit(".", n=1).str[0]
    return [table.loc[:, names == name].to_numpy() for name in sorted(set(names))]


def experiment(rng, groups, n):
    """Groups of one size may be pairs, so no subject is taken twice. The test is Smyth's (2004)."""
    orders = [rng.permutation(group.shape[1]) for group in groups]
    if len(orders[0]) == len(orders[1]) >= 2 * n:
        orders[1] = orders[0][::-1]
    first, second = (group[:, order[:n]] for group, order in zip(groups, orders, strict=True))
    own, pooled = n - 1, np.mean([x.var(axis=1, ddof=1) for x in (first, second)], axis=0)
    logs = np.log(pooled.clip(1e-5 * np.median(pooled)))
    excess = max(logs.var() - special.polygamma(1, own), 0.002)
    lent = optimize.brentq(lambda x: special.polygamma(1, x) - excess, 1e-3, 1e4)
    prior = math.exp(logs.mean() + special.digamma(lent) - special.digamma(own)) * own / lent
    change = second.mean(axis=1) - first.mean(axis=1)
    t = change / np.sqrt(2 / n * (lent * prior + own * pooled) / (lent + own))
    return pd.DataFrame({"logFC": change, "t": t, "P.Value": 2 * stats.t.sf(abs(t), 2 * (lent + own))})


def listed(table, cutoff):
    hits = stats.false_discovery_control(table["P.Value"]) <= 0.05
    return np.sum(hits & (table["logFC"].abs() >= math.log2(cutoff)))


def scored(plan, real):
    """The median's error, and the share of the draws in range. Counts are compared as ln(count + 10)."""
    counts = np.array([plan.discoveries_low, plan.discoveries, plan.discoveries_high, *real])
    low, median, high, *found = np.log(counts + 10)
    return median - np.median(found), np.mean([low - 0.02 < x < high + 0.02 for x in found])


def summary(scores):
    errors, inside = np.transpose(scores)
    miss, bias = np.exp(np.median([abs(errors), errors], axis=1))
    return f"miss {miss:.2f}, bias {bias:.2f}, in range {inside.mean():.0%} ({len(errors)} pilots)"


def main(folder, pilots, seed):
    rng, scores = np.random.default_rng(seed), {cutoff: [] for cutoff in CUTOFFS}
    for path in sorted(folder.glob("*.tsv.gz")):
        groups = log2_groups(path)
        for small, n in STEPS.items():
            if n > 0.9 * min(group.shape[1] for group in groups):
                continue
            studies = [experiment(rng, groups, n) for _ in range(DRAWS)]
            tables = [experiment(rng, groups, small) for _ in range(pilots)]
            for cutoff in CUTOFFS:
                real = [listed(study, cutoff) for study in studies]
                plans = [fdrpower.power(pilot=x, pilot_n=small, n=n, fold_cutoff=cutoff) for x in tables]
                scores[cutoff] += (own := [scored(plan, real) for plan in plans])
                print(
                    f"{path.name:20} {small:2} to {n:2}, {cutoff:3}-fold: real {np.median(real):5.0f}, "
                    f"forecast {np.median([plan.discoveries for plan in plans]):5.0f}; {summary(own)}"
                )
    for cutoff, own in scores.items():
        print(f"{cutoff}-fold: {summary(own)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pilots", type=int, default=4)
    parser.add_argument("--seed", type=int, default=1)
    main(**vars(parser.parse_args()))
