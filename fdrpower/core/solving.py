"""The one solver: the smallest value of an unknown at which a study reaches its target power."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from scipy import special

from fdrpower.core.errors import KEY, NoAnswerError
from fdrpower.core.plan import Plan, make_plan
from fdrpower.core.roots import Point, crossing
from fdrpower.core.study import Study

# Doubles count whole numbers exactly to here.
MAX_N = 10**15
_TOOTH = 4


@dataclass(frozen=True)
class Unknown:
    """An input that power rises with, over all the values that it can take."""

    name: str
    put: Callable[[Study, float], Study]
    low: float
    high: float
    start: float
    remedy: str
    whole: bool = False


@dataclass(frozen=True)
class Solution:
    plan: Plan
    value: float
    at_floor: bool
    """Whether the lowest value allowed is already enough."""


def sample_size(study: Study, *, within: float | None = None) -> Unknown:
    """Whole n; or with `within`, the fractional n in the last step up to that whole one."""
    low, high = (study.design.min_n, MAX_N) if within is None else (within - 1, within)
    remedy = f"Lower {KEY.power}, or assume a larger effect or more true effects."
    return Unknown(
        "n", lambda study, n: replace(study, n=n), low, high, min(max(low, 30), high), remedy, within is None
    )


def effect(study: Study) -> Unknown:
    design = type(study.design)

    def put(study: Study, strength: float) -> Study:
        change: dict[str, Any] = {design.effect_key: design.effect_of(strength, vars(study.design))}
        return replace(study, design=replace(study.design, **change))

    return Unknown("effect", put, 1e-12, 1e9, 1.0, f"Raise {KEY.n}, or lower {KEY.power}.")


def fdr(study: Study) -> Unknown:
    remedy = f"Raise {KEY.n} or the effect, or lower {KEY.power}."
    return Unknown("fdr", lambda study, level: replace(study, level=level), 1e-30, 1 - 1e-9, 0.05, remedy)


def r1(study: Study) -> Unknown:
    remedy = f"Raise {KEY.n}, the effect or {KEY.fdr}, or lower {KEY.power}."
    return Unknown("r1", lambda study, share: replace(study, r1=share), 1e-15, 1.0, 0.05, remedy)


UNKNOWNS: dict[str, Callable[[Study], Unknown]] = {"n": sample_size, "effect": effect, "fdr": fdr, "r1": r1}


def solve(study: Study, unknown: Unknown, target: float, method: str) -> Solution:
    plans: dict[float, Plan | None] = {}
    powers: dict[float, float] = {}

    def surplus(value: float) -> float:
        if value not in plans:
            plans[value], powers[value] = None, 0.0
            with suppress(NoAnswerError):  # No level controls the FDF here, which counts as no power.
                plan = plans[value] = make_plan(unknown.put(study, value), method)
                powers[value] = plan.power
        # Probits make power nearly straight in the unknown; the sign is taken from the powers themselves.
        gap = abs(_probit(powers[value]) - _probit(target))
        return gap if powers[value] >= target else -max(gap, 1e-300)

    start, factor = unknown.start, 2.0
    if method not in ("asymptotic", "jung"):
        with suppress(NoAnswerError):
            start = solve(study, unknown, target, "asymptotic").value
            factor = 1 + 1 / start if unknown.whole and start < 1000 else 1.002
    met, unmet = _bracket(surplus, unknown, start, factor)
    if met is None:
        best = max(powers.values())
        reason = next(filter(None, [plan.out_of_reach for plan in [*plans.values()][-1:] if plan]), None)
        fixed = (
            f" With group 2 fixed, only a larger {KEY.n2} can help."
            if unknown.whole and vars(study.design.members[0]).get("n2")
            else ""
        )
        raise NoAnswerError(
            f"No {unknown.name} is enough for {100 * target:g}% {study.power_name}: the best that can be "
            f"reached is {100 * best:.4g}%. {reason or unknown.remedy}{fixed}"
        )
    value = met[0] if unmet is None else _refine(surplus, met, unmet, unknown.whole)
    if unknown.whole and (plan := plans[value]) and plan.family.curve.discrete:
        # A discrete test's power rises in saw teeth, so a smaller n may do too.
        n = int(value) - 1
        while n >= unknown.low and (
            value - n <= _TOOTH
            or (value - n <= 4 * _TOOTH and max(powers[n + 1], powers[n + 2]) > target - 0.01)
        ):
            value, n = n if surplus(n) >= 0 else value, n - 1
    found = plans[value]
    assert found is not None
    return Solution(replace(found, solved_n=unknown.whole), value, at_floor=unmet is None)


def _probit(p: float) -> float:
    return float(special.ndtri(min(max(p, 1e-15), 1 - 1e-15)))


def _bracket(
    surplus: Callable[[float], float], unknown: Unknown, start: float, factor: float
) -> tuple[Point | None, Point | None]:
    """A value that is enough and one that is not, by ever longer strides; None past either end."""
    x = start
    enough = surplus(x) >= 0
    while x != (unknown.low if enough else unknown.high):
        beyond = x / factor if enough else x * factor
        if unknown.whole:
            beyond = min(round(beyond), x - 1) if enough else max(round(beyond), x + 1)
        beyond = min(max(beyond, unknown.low), unknown.high)
        if (surplus(beyond) >= 0) != enough:
            near, far = (x, surplus(x)), (beyond, surplus(beyond))
            return (near, far) if enough else (far, near)
        x, factor = beyond, factor ** (3 if factor < 1.5 else 1.5)
    return ((x, surplus(x)), None) if enough else (None, (x, surplus(x)))


def _refine(surplus: Callable[[float], float], met: Point, unmet: Point, whole: bool) -> float:
    if whole:
        high, low = int(met[0]), int(unmet[0])
        slow = False
        while high - low > 1:
            # Interpolate in sqrt(n), and halve instead when that failed to halve the bracket.
            share = 0.5 if slow else surplus(low) / (surplus(low) - surplus(high))
            guess = math.ceil((low**0.5 + share * (high**0.5 - low**0.5)) ** 2)
            n, width = min(max(guess, low + 1), high - 1), high - low
            low, high = (low, n) if surplus(n) >= 0 else (n, high)
            slow = not slow and high - low > width / 2
        return high
    tried = {math.log(met[0]): met[0]}

    def in_logs(x: float) -> float:
        return surplus(tried.setdefault(x, math.exp(x)))

    return tried[crossing(in_logs, (math.log(met[0]), met[1]), (math.log(unmet[0]), unmet[1]), 1e-10)]
