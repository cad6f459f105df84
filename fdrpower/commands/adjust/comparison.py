"""Our adjustment against the file's own: how far they differ, why, and what would make them agree."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fdrpower.core.errors import KEY
from fdrpower.core.model.procedure import FDR, FWER, Procedure
from fdrpower.core.model.procedures import PROCEDURES
from fdrpower.core.numerics.arrays import SLACK, Floats
from fdrpower.core.pvalues.adjusting import adjusted
from fdrpower.core.words import counted, listed
from fdrpower.tables.profiles import profile_of
from fdrpower.tables.results_file import Tests


@dataclass(frozen=True)
class _Explanation:
    causes: list[str]
    flags: list[str]
    q: Floats


def disagreement(tests: Tests, name: str, ours: Floats, level: float) -> list[str]:
    theirs = np.where(tests.present, tests.extra["adjusted"], np.nan)
    known = ~np.isnan(theirs)
    if not known.any() or theirs[known].min() < 0 or theirs[known].max() > 1:
        return []
    bar = level * (1 + SLACK)
    # The file's values are rounded: to some significant digits, or to some decimals.
    unit = next(
        (
            10.0**-places
            for places in range(2, 7)
            if np.array_equal(theirs[known].round(places), theirs[known])
        ),
        0.0,
    )
    if not np.any(((ours <= bar) != (theirs <= bar)) & ~(np.abs(ours - theirs) <= 0.006 * theirs + unit / 2)):
        return []
    found, own = int(np.sum(ours <= bar)), int(np.sum(theirs <= bar))
    gap = (
        f"{abs(own - found):,} {'more' if own > found else 'fewer'} than the {found:,}"
        if own != found
        else "but not the same ones as"
    )
    said = f"The file's own {name!r} has {counted(own, 'hit')} at {level:g}, {gap} here."
    telling = known & (theirs < 1) & (theirs > 1e-290)

    def misfit(item: _Explanation) -> float:
        errors = np.maximum(np.abs(item.q - theirs) - unit / 2, 0)[telling] / theirs[telling]
        return float(np.quantile(errors, 0.75)) if len(errors) else 1.0

    # Of explanations that fit alike, the first is the simplest.
    best = min(_explanations(tests, name, theirs, level), key=lambda item: max(misfit(item), 0.004))
    if misfit(best) < 0.03:
        hits = int(np.sum(best.q <= bar))
        agreed = "That is reproduced by" if hits == own else f"{counted(hits, 'hit')} come from"
        causes = listed(best.causes) or "a different procedure or family"
        return [f"{said} The likely cause is {causes}. {agreed}: {' '.join(best.flags)}"]
    groups = tests.table.find(profile_of(tests.table.header).family)
    by = KEY.by if groups is None else f"{KEY.by} {shlex.quote(tests.table.header[groups])}"
    return [
        f"{said} It may be adjusted within groups (try {by}), over more tests than are listed "
        f"({KEY.n_tests}), or with weights."
    ]


def _explanations(tests: Tests, name: str, theirs: Floats, level: float) -> Iterator[_Explanation]:
    families = [own for _, rows in tests.families() if len(own := rows[~np.isnan(theirs[rows])])]
    causes, flags = [], []
    if sum(map(len, families)) < tests.present.sum():
        causes, flags = (
            [profile_of(tests.table.header).filtering],
            [f"{KEY.where} {shlex.quote(name + '!=NA')}"],
        )

    def attempt(procedure: type[Procedure], m: int | None = None, pi0: float = 1.0) -> _Explanation:
        q = np.full(len(theirs), np.nan)
        for rows in families:
            q[rows] = adjusted(tests.values[rows], tests.logs[rows], procedure(1.0, m or len(rows)), pi0)[0]
        why, how = list(causes), list(flags)
        if procedure is not default:
            why.append(f"another procedure ({procedure.title})")
        if procedure is not default or not (m or pi0 < 1 or flags):
            how += [f"{KEY.procedure} {procedure.name}", f"{KEY[procedure.error_rate.key]} {level:g}"]
        if m:
            why.append(f"a list cut to its hits, from about {m:,} tests")
            how.append(f"{KEY.n_tests} {m}")
        if pi0 < 1:
            why.append("an estimate of the share of true nulls, as in Storey's q-values")
            how.append(f"{KEY.pi0} {pi0:g}")
        return _Explanation(why, how, q)

    default = PROCEDURES[FDR.default]
    others = [
        item for item in PROCEDURES.values() if item.error_rate in (FDR, FWER) and not item.estimates_pi0
    ]
    for procedure in sorted(others, key=lambda item: item is not default):
        yield attempt(procedure)
    # BH's and Bonferroni's values are in proportion to the number of tests, so their ratio to ours gives it.
    largest = max(families, key=len)
    for procedure in (default, PROCEDURES[FWER.default]):
        plain, own = (
            adjusted(tests.values[largest], tests.logs[largest], procedure(1.0, len(largest)), 1.0)[0],
            theirs[largest],
        )
        usable = (own < 1) & (plain < 1) & (plain > 1e-290)
        ratio = float(np.median(own[usable] / plain[usable])) if usable.any() else 1.0
        if 1 < ratio < 1e12 / len(largest):
            yield attempt(procedure, m=round(ratio * len(largest)))
        elif 0 < ratio < 1 and procedure.takes_pi0:
            yield attempt(procedure, pi0=float(f"{ratio:.4g}"))
