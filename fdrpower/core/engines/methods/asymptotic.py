"""The limit for very many tests."""

from typing import ClassVar

from fdrpower.core.engines.engine import PRECISE, SAMPLED, Engine, Laws, Tolerance
from fdrpower.core.engines.limit import LimitLaw
from fdrpower.core.model.dependence import Factor
from fdrpower.core.model.law import Family
from fdrpower.core.model.study import Study

_FEW_EFFECTS = 200


def has_few_effects(study: Study) -> bool:
    """Then the limit is poor."""
    return study.m is not None and study.m * study.effect_share <= _FEW_EFFECTS


class Asymptotic(Engine):
    name, how, gloss = "asymptotic", "from the limit for a large number of tests", "the large-m limit"
    rank: ClassVar[int | None] = 3
    needs_m, dependences = False, (Factor,)
    without_m = " Their number is taken as very large."

    def laws(self, study: Study, family: Family) -> Laws:
        if not isinstance(study.dependence, Factor):
            return lambda procedure, rough: LimitLaw(family, procedure)
        from fdrpower.core.engines.factor.laws import FactorModel

        return FactorModel(family, study.dependence).limit

    def excuse(self, study: Study) -> str:
        rough = ", which is rough among so few true effects" if has_few_effects(study) else ""
        return f"This answer is the large-m limit instead{rough}."

    def tolerance(self, study: Study) -> Tolerance:
        return SAMPLED if study.dependence else PRECISE

    def guide(self, study: Study) -> Engine | None:
        # For independent tests, a share's spread cannot be found without their number.
        spread = study.m is None and (study.lambda_, study.fdf_prob) != (None, None)
        return LIMIT if study.dependence and not spread else None


LIMIT = Asymptotic()
