"""The limit at a level that spends the whole FDR (Jung 2005; Liu and Hwang 2007)."""

from fdrpower.core.engines.methods.asymptotic import Asymptotic
from fdrpower.core.errors import KEY
from fdrpower.core.model.study import Study


class Jung(Asymptotic):
    name, how = "jung", f"{Asymptotic.how}, spending the whole FDR"
    gloss, rank = "the large-m limit at level fdr/(1-r1)", None
    moves_level, without_m = True, ""

    def objection(self, study: Study) -> str | None:
        if study.procedure.reducible:
            return None
        return f"{KEY.method} jung is for BH, not {study.procedure.name}. Use exact or asymptotic."

    def level(self, study: Study) -> float | None:
        r0 = 1 - study.effect_share
        return study.level and (study.level / r0 if study.level < r0 else 1.0)
