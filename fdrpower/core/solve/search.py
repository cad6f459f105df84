"""The one solver: the smallest value of an unknown at which a study reaches its target power."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import special

from fdrpower.core.errors import KEY, NoAnswerError
from fdrpower.core.model.study import Study
from fdrpower.core.numerics.roots import Point, crossing, from_a_guess
from fdrpower.core.numerics.work import expect, shared_by, spent
from fdrpower.core.solve.plan import Plan, is_sampled, make_plan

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
    low, high = (study.design.min_n, study.design.max_n) if within is None else (within - 1, within)
    remedy = f"Lower {KEY.power}, or assume a larger effect or more true effects."
    start = 3 * study.pilot.pilot_n if study.pilot else 30
    return Unknown(
        "n",
        lambda study, n: replace(study, n=n),
        low,
        high,
        min(max(low, start), high),
        remedy,
        within is None,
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


class _Search:
    """Plans along one unknown, each made once."""

    def __init__(self, study: Study, unknown: Unknown, target: float, plan: Callable[..., Plan]) -> None:
        self.study, self.unknown, self.target, self.plan = study, unknown, target, plan
        self.plans: dict[float, Plan | None] = {}
        self.powers: dict[float, float] = {}
        self.last: Plan | None = None

    def surplus(self, value: float) -> float:
        if value not in self.plans:
            self.plans[value], self.powers[value] = None, 0.0
            with suppress(NoAnswerError):  # No level controls the FDF here, which counts as no power.
                with shared_by(3):
                    plan = self.plan(self.unknown.put(self.study, value), near=self.last)
                self.plans[value], self.powers[value], self.last = plan, plan.power, plan
        # Probits make power nearly straight in the unknown; the sign is taken from the powers themselves.
        gap = abs(_probit(self.powers[value]) - _probit(self.target))
        return gap if self.powers[value] >= self.target else -max(gap, 1e-300)

    def slope(self, value: float) -> float:
        """Of the surplus, against the unknown's log."""
        unknown, step = self.unknown, 1.04
        low, high = max(value / step, unknown.low), min(value * step, unknown.high)
        if unknown.whole:
            low, high = math.floor(low), math.ceil(high)
        return min(max((self.surplus(high) - self.surplus(low)) / math.log(high / low), 0.02), 100.0)

    def from_scratch(self, start: float, factor: float, tolerance: float) -> float | None:
        met, unmet = _bracket(self.surplus, self.unknown, start, factor)
        if met is None or unmet is None:
            return met and met[0]
        return _refine(self.surplus, met, unmet, self.unknown.whole, tolerance)

    def from_nearby(self, guess: float, slope: float, slack: float) -> float | None:
        unknown = self.unknown
        # Where no level controls the FDF, each try is a whole scan. So first see that any value will do.
        if self.plans[guess] is None and unknown.name != "fdr" and self.surplus(unknown.high) < 0:
            return None
        if unknown.whole:
            if guess > 50:  # One step along the slope saves several of the bracket's.
                guess = min(
                    max(
                        round(guess * math.exp(-np.clip(self.surplus(guess) / slope, -0.5, 0.5))), unknown.low
                    ),
                    unknown.high,
                )
            return self.from_scratch(
                guess, 1 + max(1 / guess, slack / slope), slack / 10 if slack > 1e-3 else 0.0
            )
        values = {math.log(value): value for value in (guess, unknown.low, unknown.high)}
        found = from_a_guess(
            lambda x: self.surplus(values.setdefault(x, math.exp(x))),
            math.log(guess),
            slope,
            slack,
            (math.log(unknown.low), math.log(unknown.high)),
        )
        return None if found is None else values[found]

    def first_of_the_teeth(self, value: int) -> int:
        """A discrete test's power rises in saw teeth, so a smaller n may do too."""
        n = value - 1
        while n >= self.unknown.low and value - n <= 4 * _TOOTH:
            if value - n > _TOOTH and max(self.powers[n + 1], self.powers[n + 2]) < self.target - 0.01:
                break
            value, n = n if self.surplus(n) >= 0 else value, n - 1
        return value

    def refusal(self) -> NoAnswerError:
        unknown, last = self.unknown, [*self.plans.values()][-1]
        if pilot := self.study.pilot:
            best = f"{max(self.powers.values()):.0%} power"
            if self.study.discoveries and last:
                best = f"{last.law.rejections_quantile(1 - self.target, last.family.size):,} discoveries"
            return NoAnswerError(pilot.shortfall(self.study.discoveries, best, for_n=unknown.name == "n"))
        if last and last.out_of_reach:
            remedy = last.out_of_reach
        elif self.study.discoveries:
            remedy = f"Lower {KEY.discoveries}: few more can be found than there are true effects."
        else:
            remedy = unknown.remedy
        if unknown.whole and vars(self.study.design.members[0]).get("n2"):
            remedy = f"With group 2 fixed, no n makes up for its size. Raise {KEY.n2}, or lower {KEY.power}."
        return NoAnswerError(
            f"No {unknown.name} is enough for "
            f"{'a ' if self.study.discoveries else ''}{100 * self.target:g}% {self.study.power_name}: the "
            f"best that can be reached is {100 * max(self.powers.values()):.4g}%. {remedy}"
        )


def solve(study: Study, unknown: Unknown, target: float, method: str) -> Solution:
    """Each search starts from a cheaper one's answer: the independent limit's, then a rough simulation's."""
    sampled = is_sampled(study, method)
    searches = [_Search(study, unknown, target, partial(make_plan, method=method))]
    if sampled and not study.pilot:
        searches.insert(0, _Search(study, unknown, target, partial(make_plan, method=method, rough=True)))
    if (
        not study.pilot
        and (sampled or method not in ("asymptotic", "jung"))
        and (study.m or (study.lambda_, study.fdf_prob) == (None, None))
    ):
        searches.insert(
            0,
            _Search(
                replace(study, dependence=None), unknown, target, partial(make_plan, method="asymptotic")
            ),
        )
    # A search cannot be as sharp as one within it, and a discrete test's power jumps as the level moves.
    jumps = (
        not unknown.whole
        and study.design.curve(study.n).discrete
        and (unknown.name == "fdr" or study.fdf_prob)
    )
    exactly = 1e-4 if jumps else 1e-9 if study.fdf_prob is None else 1e-7
    first = 0.01 if sampled else 1e-10 if study.fdf_prob is None else 1e-7
    if unknown.whole:
        first = 1e-3 if sampled or len(searches) > 1 else 0.0
    value = searches[0].from_scratch(
        unknown.start,
        2.0,
        first,
    )
    for cheaper, search in pairwise(searches):
        last = search is searches[-1]
        if value is None:  # See that it is out of reach before searching.
            reachable = search.surplus(unknown.high) >= 0 or (search is searches[1] and unknown.name != "fdr")
            value = (
                search.from_scratch(
                    unknown.start, 2.0, 0.0 if unknown.whole else 0.01 if sampled else exactly
                )
                if reachable
                else None
            )
        else:
            slope, search.last = cheaper.slope(value), cheaper.plans[value] if sampled and last else None
            before = spent()
            search.surplus(value)
            expect((0 if sampled else 1 if unknown.whole else 2) * (spent() - before))
            value = search.from_nearby(value, slope, exactly if not sampled else 0.004 if last else 0.02)
    search = searches[-1]
    if value is None:
        raise search.refusal()
    if unknown.whole and (plan := search.plans[value]) and plan.family.curve.discrete:
        value = search.first_of_the_teeth(int(value))
    found = search.plans[value]
    assert found is not None
    return Solution(
        replace(found, solved_n=unknown.name == "n" and unknown.whole), value, at_floor=value == unknown.low
    )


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


def _refine(
    surplus: Callable[[float], float], met: Point, unmet: Point, whole: bool, tolerance: float
) -> float:
    if whole:
        high, low = int(met[0]), int(unmet[0])
        slow = False
        while high - low > max(1, tolerance * high):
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

    return tried[crossing(in_logs, (math.log(met[0]), met[1]), (math.log(unmet[0]), unmet[1]), tolerance)]
