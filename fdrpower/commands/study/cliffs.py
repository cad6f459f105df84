"""The warning that a plan hangs on one guess."""

from fdrpower.core.errors import KEY
from fdrpower.core.notices import Notice
from fdrpower.core.solve.cliffs import SMALLER, cliffs
from fdrpower.core.solve.plan import Plan
from fdrpower.core.words import listed, whole_percent
from fdrpower.inputs.gather import Values


def _change(guess: str, plan: Plan, values: Values) -> tuple[str, str]:
    """The input, and the change in words."""
    if guess == "r1":
        return KEY.non_null if "non_null" in values else KEY.r1, "half as many true effects"
    if guess == "prior_df":
        wald = values.get("analysis") == "deseq2"
        return (
            KEY.prior_df,
            "more widely scattered dispersions" if wald else "half the prior degrees of freedom",
        )
    effect = plan.study.design.effect
    forms = ("effects", effect.key, *(unit.key for unit in effect.units), "alt_cells", "means")
    key = next((KEY[key] for key in forms if key in values), "the effects")
    return key, f"an effect {SMALLER:.0%} smaller{' in logs' if effect.none else ''}"


def cliff_notices(plan: Plan, values: Values, unknown: str | None) -> list[Notice]:
    found = sorted((cliff for cliff in cliffs(plan) if cliff.guess != unknown), key=lambda cliff: cliff.power)
    if not found:
        return []
    keys, changes = zip(*(_change(cliff.guess, plan, values) for cliff in found), strict=True)
    falls = (
        f"to {whole_percent(cliff.power)} with {words}" for cliff, words in zip(found, changes, strict=True)
    )
    return [
        Notice(
            "cliff",
            f"The plan is near a cliff: average power falls from {whole_percent(plan.law.average_power)} "
            f"{listed(falls)}. Check {listed(keys)}, or allow a margin on n.",
        )
    ]
