"""What the analysis that people usually run would make of a study that is planned with a default formula."""

from contextlib import suppress
from dataclasses import replace

from fdrpower.core.engines.limit import LimitLaw
from fdrpower.core.errors import KEY, NoAnswerError, TooLargeError
from fdrpower.core.model.analyses import ANALYSES
from fdrpower.core.numerics.work import allowance
from fdrpower.core.solve.plan import Plan, make_plan
from fdrpower.core.solve.search import sample_size, solve
from fdrpower.core.words import stated_percent

# A gap in power past this is said right under the answer. The large-m limit screens for it at the second.
_GAP, _GAP_TO_FOLLOW = 0.05, 0.01
_SECONDS = 0.25


def usual_analysis(plan: Plan, target: float, *, correlated: bool) -> str | None:
    design = plan.study.design.as_usually_run()
    if design is None:
        return None
    name = next(member.usual_analysis for member in design.members if member.usual_analysis)
    study, power, n = replace(plan.study, design=design), 0.0, None
    method = "asymptotic" if plan.method == "simulation" or study.fdf_prob is not None else plan.method
    if not study.n or study.n >= design.min_n:
        limit = LimitLaw(study.family(), plan.procedure)
        if (
            abs(study.power_of(limit) - study.power_of(plan.limit)) < _GAP_TO_FOLLOW
            and abs(limit.power - plan.limit.power) < _GAP_TO_FOLLOW
            and limit.power
        ):
            return None
        try:
            with allowance(_SECONDS):
                power = make_plan(study, method).power
        except (NoAnswerError, TooLargeError):
            power, method = study.power_of(limit), "asymptotic"
    if abs(power - plan.power) <= _GAP:
        return None
    for attempt in dict.fromkeys((method, "asymptotic")) if study.n and not correlated else ():
        with suppress(NoAnswerError, TooLargeError), allowance(2 * _SECONDS):
            n = n or solve(study, sample_size(study), target, attempt).value
    title = ANALYSES[name].title if ANALYSES[name].citation else f"the {ANALYSES[name].title}"
    where = f"for independent tests, against the formula's {plan.power:.0%}" if correlated else "here"
    needs = f", and needs {n:,} {design.unit} for {stated_percent(target)}" if n else ""
    return (
        f"That is by the default formula. The usual analysis, {title}, has {power:.0%} {study.power_name} "
        f"{where}{needs}. To plan for it, add {KEY.analysis} {name}."
    )
