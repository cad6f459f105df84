"""The reduced level f*: the largest level at which BH holds P(FDF > D) to its target."""

import math
from collections.abc import Callable
from functools import cache

from scipy import special

from fdrpower.core.errors import KEY, NoAnswerError
from fdrpower.core.law import Law
from fdrpower.core.roots import Point, crossing, from_a_guess
from fdrpower.core.study import Study

# The scan goes down from the top in steps of a fifth, then faster once the level is far below it.
_DROPS = [0.2 * i for i in range(26)] + [5 + 0.5 * i * i for i in range(1, 8)]
# With one test, the tail and the reduced target are equal at every level; rounding must not decide.
_TIE = 1e-10


def highest_level(study: Study, cap: float | None) -> float:
    """The level above which the target cannot be met, or is not wanted."""
    r0, bound = 1 - study.effect_share, study.bound or 0.0
    # BH's E[FDF] = r0 f is at most D + (1 - D) P(FDF > D). Left uncapped, the reduced target would
    # grow to 1 with the level and promise nothing, so it is followed only as far as one half.
    allowed = 0.5 if study.fdf_prob == "reduced" else study.allowed_tail(0.0)
    return min((bound + (1 - bound) * allowed) / r0 if r0 else 1.0, cap or 1.0, 1.0)


def _margin(study: Study, level: float, law: Law, errors: float = 0.0) -> float:
    """Not negative where the target holds with so many standard errors to spare."""
    allowed = study.allowed_tail(level)
    # On the probit scale the tail is nearly straight, which saves steps.
    return _probit(allowed * (1 + _TIE)) - _probit(
        law.fdf_tail(study.bound or 0.0) + errors * law.error_of(allowed)
    )


def refined_level(
    study: Study, top: float, guess: float, rough: Callable[[float], Law], law_at: Callable[[float], Law]
) -> float:
    """f* for a simulated law, from that of a rough one. It has two standard errors to spare."""
    above, below = (_margin(study, level, rough(level)) for level in (min(guess * 1.2, 1.0), guess / 1.2))
    slope = min(max((below - above) / 0.365, 0.2), 20)

    def margin(drop: float) -> float:
        return _margin(study, top * math.exp(-drop), law_at(top * math.exp(-drop)), 2)

    drop = from_a_guess(
        margin,
        math.log(top / guess) + (guess < top) * 0.015 / slope,
        slope,
        0.015,
        (0.0, math.log(top / guess) + 12),
    )
    if drop is None:
        raise NoAnswerError(
            f"The simulation is too small to show that a chance of {study.allowed_tail(guess):g} is held. "
            f"Raise {KEY.fdf_prob}."
        )
    return top * math.exp(-drop)


def reduced_level(study: Study, top: float, law_at: Callable[[float], Law], tolerance: float = 1e-9) -> float:
    """The tail need not fall with the level, so scan down from `top` and refine the first crossing."""
    bound = study.bound or 0.0

    hopeless = math.inf

    @cache
    def margin(drop: float) -> float:
        nonlocal hopeless
        level = top * math.exp(-drop)
        if drop > hopeless:
            return -40.0
        law = law_at(level)
        # A limit with no root says nothing of the FDF. And once rejections are rare, any false one makes
        # the FDF 1, so the tail stays above the reduced target at every lower level.
        if study.m and law.expected_true + law.expected_false <= (
            1e-4 if study.fdf_prob == "reduced" and drop else 0
        ):
            hopeless = drop
            return -40.0
        return _margin(study, level, law)

    if margin(0.0) >= 0:
        return top
    drops = _DROPS
    for _ in range(3):
        above: Point = (drops[0], margin(drops[0]))
        for drop in drops[1:]:
            if margin(drop) >= 0:
                return top * math.exp(-crossing(margin, (drop, margin(drop)), above, tolerance))
            above = (drop, margin(drop))
        # The target may hold only on a stretch between two steps: look closer near the best one.
        best = max(range(len(drops)), key=lambda i: margin(drops[i]))
        low, high = drops[max(best - 1, 0)], drops[min(best + 1, len(drops) - 1)]
        drops = [low + (high - low) * i / 6 for i in range(7)]
    target = (
        "(1-r1) times itself, the target `reduced`"
        if study.fdf_prob == "reduced"
        else f"{study.allowed_tail(top):g}"
    )
    raise NoAnswerError(
        f"No level holds the chance that the FDF exceeds {bound:.4g} to {target}: the study makes too few "
        f"discoveries. Name a bound and a chance, such as {KEY.fdf_bound} 0.2 {KEY.fdf_prob} 0.1."
    )


def _probit(p: float) -> float:
    return float(special.ndtri(min(max(p, 1e-300), 1 - 1e-16)))
