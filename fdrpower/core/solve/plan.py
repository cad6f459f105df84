"""From a study to its law: choose the method, find the level, and say what was assumed."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, TypeVar, cast

from fdrpower.core.engines.limit import LimitLaw
from fdrpower.core.errors import KEY, NeedsSimulationError, NoAnswerError, TooLargeError, TooSlowError
from fdrpower.core.model.dependence import BlockCorrelation, Factor
from fdrpower.core.model.law import Family, Law
from fdrpower.core.model.procedure import FDR, Procedure
from fdrpower.core.model.procedures import PROCEDURES
from fdrpower.core.model.study import Study
from fdrpower.core.numerics.arrays import SLACK, Floats
from fdrpower.core.numerics.curve import UNIFORM, Curve
from fdrpower.core.numerics.work import allowance
from fdrpower.core.solve.accuracy import Accuracy
from fdrpower.core.solve.level import LevelSearch
from fdrpower.core.words import number

if TYPE_CHECKING:
    from fdrpower.core.model.pilot.forecast import ForecastLaw, PilotFamily

T = TypeVar("T")
# The work, in seconds, past which `auto` turns to a quicker method.
ALLOWANCE = 1.8
_FEW_EFFECTS = 200


def _exact(family: Family, procedure: Procedure) -> Law:
    if procedure.estimates_pi0:
        from fdrpower.core.engines.exact.storey import storey_law

        return storey_law(family, procedure)
    if len(family.unlike) > 1:
        from fdrpower.core.engines.exact.unlike import UnlikeLaw

        return UnlikeLaw(family, procedure)
    from fdrpower.core.engines.exact.stepwise import stepwise_law

    return stepwise_law(family, procedure)


def _approximate(family: Family, procedure: Procedure) -> Law:
    from fdrpower.core.engines.lower_bound import LowerBoundLaw

    return LowerBoundLaw(family, procedure)


_LAWS: dict[str, Callable[[Family, Procedure], Law]] = {
    "exact": _exact,
    "asymptotic": LimitLaw,
    "jung": LimitLaw,
    "approximate": _approximate,
}


@dataclass(frozen=True)
class _Certain(Curve):
    """An effect so large that it always gives the smallest p-value."""

    at: float

    def _power(self, level: Floats) -> Floats:
        return (level * (1 + SLACK) >= self.at).astype(float)


@dataclass(frozen=True)
class Plan:
    study: Study
    method: str
    family: Family
    procedure: Procedure
    law: Law
    solved_n: bool = False
    """Whether n was solved for, so that a warning should say what a better n would be."""
    drift: float = 1.0
    """The reduced level over that of the large-m limit, which changes little between like studies."""

    @property
    def power(self) -> float:
        return self.study.power_of(self.law)

    @cached_property
    def limit(self) -> LimitLaw:
        return self.law if type(self.law) is LimitLaw else LimitLaw(self.family, self.procedure)

    @cached_property
    def in_the_limit(self) -> "Plan":
        return replace(self, law=self.limit)

    @property
    def threshold(self) -> float:
        """The typical p-value that a test must reach."""
        return cast("ForecastLaw", self.law).threshold if self.study.pilot else self.limit.threshold

    @property
    def power_error(self) -> float:
        """The standard error of average power."""
        return (self.law.tpf_sd or 0.0) / math.sqrt(self.law.sample_size) if self.law.sample_size else 0.0

    def uncontrolled_tail(self) -> float:
        """P(FDF > D) if BH ran at the full FDR."""
        level = nominal_level(self.study, self.method)
        assert level is not None and self.study.bound is not None
        law = _laws(self.study, self.family, self.method)(
            PROCEDURES[FDR.default](level, self.procedure.m), rough=False
        )
        return law.fdf_tail(self.study.bound)

    def cautions(self) -> Iterator[str]:
        study = self.study
        yield from self.law.cautions()
        if (runs := self.law.sample_size) and study.dependence is None:
            yield (
                f"These figures are from {runs:,} simulated studies. The standard error is "
                f"{self.power_error:.2g} for average power, and at most {self.law.error_of(0.5):.2g} for "
                "any chance."
            )
        if self.method == "approximate" and (study.lambda_ or study.at_least or study.bound is not None):
            yield (
                f"{KEY.method} approximate bounds average power only; the tail figures are the normal "
                "limit's."
            )
        yield from self.study_cautions()

    def study_cautions(self) -> Iterator[str]:
        """Those that hold whatever the method."""
        if self.study.pilot:
            yield from self.design_cautions
            return
        if self.procedure.level == 1:
            yield (
                "The level is 1, so every test is rejected: there are too few true nulls to break the "
                f"target. Check {KEY.r1}."
            )
        if (none := 1 - self.family.any_effect) > 0.01:
            yield (
                f"There is a {none:.1%} chance that no test has a true effect. Average power and "
                f"lambda-power assume at least one; {KEY.non_null} fixes their number instead."
            )
        yield from filter(None, [self.out_of_reach, self._liberal])
        yield from self.design_cautions

    @property
    def out_of_reach(self) -> str | None:
        """Why no effect, however large, would be found."""
        least = self.family.curve.least_p
        if not least or self.limit.power > 0 or self.law.average_power > 0.01:
            return None
        if LimitLaw(replace(self.family, curve=_Certain(least), unlike=()), self.procedure).power > 0:
            return None
        among = f" among {self.study.m:,} tests" if (self.study.m or 1) > 1 else ""
        return (
            f"The smallest p-value that this test can give at this sample size is {number(least, 2)}, which "
            f"cannot pass the threshold{among}. So it finds nothing, however large the effect. Raise "
            f"{KEY.n}, or choose another {KEY.analysis}."
        )

    @property
    def _liberal(self) -> str | None:
        if self.family.null == UNIFORM or self.family.curve.discrete:
            return None
        limit, rate, level = self.limit, self.procedure.error_rate, self.procedure.level
        if rate is FDR and self.study.fdf_prob is None:
            excess = (
                f"the real FDR is likely to be about {limit.false_discovery_rate:.2g}, not {level:g}"
                if limit.false_discovery_rate > 1.02 * level
                else ""
            )
        else:
            excess = (
                f"false discoveries are likely to be {number(limit.size / limit.threshold, 2)} times as "
                "many as the level allows"
                if limit.size > 1.1 * limit.threshold
                else ""
            )
        return excess and (
            f"The {self.study.design.title} is liberal here: {excess}. Lower the level, or choose "
            f"another {KEY.analysis}."
        )

    @cached_property
    def _accuracy(self) -> Accuracy:
        return Accuracy(self.study.design, round(self.study.n), self.limit)

    @cached_property
    def formula_error(self) -> list[str]:
        return self._accuracy.warning(with_n=self.solved_n)

    @cached_property
    def design_cautions(self) -> list[str]:
        if self.study.pilot:
            return self.study.design.cautions(round(self.study.n))
        return (
            self.study.design.cautions(round(self.study.n)) or self._accuracy.uncertainty()
        ) + self.formula_error


def _laws(study: Study, family: Family, method: str) -> Callable[..., Law]:
    """From a procedure, and whether a rough answer will do, to its law."""
    if (
        not study.knows_effects
    ):  # Only a single-step procedure's average power is asked then, and that is F(t).
        return lambda procedure, rough: LimitLaw(family, procedure)
    if study.pilot:
        from fdrpower.core.model.pilot.forecast import ForecastLaw

        return lambda procedure, rough: ForecastLaw(cast("PilotFamily", family), procedure)
    if isinstance(study.dependence, Factor):
        from fdrpower.core.engines.factor.laws import FactorModel

        model = FactorModel(family, study.dependence)
        return model.sampled if method == "simulation" else model.limit
    if method == "simulation":
        from fdrpower.core.engines.simulation.samplers import sampled_law

        return partial(sampled_law, family, study.dependence)
    return lambda procedure, rough: _LAWS[method](family, procedure)


def is_sampled(study: Study, method: str) -> bool:
    """Whether its figures are from runs, so that they are costly and move in small steps."""
    return study.knows_effects and (method in ("simulation", "pilot") or study.dependence is not None)


def nominal_level(study: Study, method: str) -> float | None:
    if method != "jung" or study.level is None:
        return study.level
    r0 = 1 - study.effect_share
    return study.level / r0 if study.level < r0 else 1.0


def make_plan(study: Study, method: str, *, rough: bool = False, near: Plan | None = None) -> Plan:
    """The study under one named method. A `rough` one is from fewer runs, for a search or a curve.

    `near` is the plan of a like study, from whose reduced level the search for this one's starts.
    """
    family, level = study.family(), nominal_level(study, method)
    laws, sampled = _laws(study, family, method), is_sampled(study, method)

    def law_at(level: float, rough: bool) -> Law:
        return laws(study.procedure_at(level), rough=rough)

    drift = 1.0
    if study.fdf_prob is not None and study.procedure.reducible:
        law_at = cache(law_at)
        search = LevelSearch(study, family, level, law_at)
        if sampled:
            level = search.in_runs(
                near.procedure.level if near else None, refined=not rough and not study.pilot
            )
        else:
            level, drift = search.exactly(near.drift if near else 1.0, from_the_limit=method == "exact")
    elif study.fdf_prob is not None:
        level = study.allowed_tail(0.0)
        if level == 0:
            raise NoAnswerError(
                f"{KEY.fdf_prob} fdr is 0 when every test has an effect. Give it as a number."
            )
    assert level is not None
    law = law_at(level, sampled and (rough or study.pilot is not None))
    return Plan(study, method, family, study.procedure_at(level), law, drift=drift)


def by_best_method(study: Study, work: Callable[[str], T], seconds: float = ALLOWANCE) -> tuple[T, list[str]]:
    """Run `work` with the method that the study names, or with the best that `auto` can afford."""
    if study.pilot:
        return work("pilot"), []
    if study.method != "auto":
        try:
            return work(study.method), []
        except TooLargeError as error:
            raise TooLargeError(f"{error.message} Use {KEY.method} auto or asymptotic.") from None
    if not study.knows_effects or isinstance(study.dependence, BlockCorrelation):
        return work("simulation" if study.knows_effects else "exact"), []
    if study.m is None:
        return work("asymptotic"), []
    reason, few = "Simulating this study would be slow.", study.m * study.effect_share <= _FEW_EFFECTS
    if not study.dependence:
        try:
            with allowance(seconds) as meter:
                return work("exact"), []
        except TooLargeError as error:
            slow = f"The exact method would be slow here; {KEY.method} exact waits for it."
            reason = slow if isinstance(error, TooSlowError) else error.message
            # The limit is poor among few true effects, and they are quick to simulate.
            if not isinstance(error, NeedsSimulationError) and not few:
                return work("asymptotic"), [f"{reason} This answer is the large-m limit instead."]
            seconds = max(seconds - meter.spent / 1e6, seconds / 3)
    with suppress(TooSlowError), allowance(seconds):
        return work("simulation"), [] if study.dependence else [f"{reason} This answer is simulated instead."]
    rough = ", which is rough among so few true effects" if few else ""
    return work("asymptotic"), [f"{reason} This answer is the large-m limit instead{rough}."]


def best_plan(study: Study, seconds: float = ALLOWANCE) -> tuple[Plan, list[str]]:
    def computed(method: str) -> Plan:
        """A law does its work only when it is read."""
        plan = make_plan(study, method)
        if study.method == "auto" and study.knows_effects:
            _ = plan.law.average_power, plan.law.false_discovery_rate
        return plan

    return by_best_method(study, computed, seconds)
