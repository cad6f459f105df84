"""What is said of a fold-change cutoff."""

import math
from collections.abc import Iterator

from fdrpower.commands.study.question import StudyAnswer
from fdrpower.core.errors import KEY
from fdrpower.core.model.study import Study
from fdrpower.core.notices import Notice
from fdrpower.core.words import number, percent
from fdrpower.inputs.gather import Values


def fold_words(study: Study) -> str:
    return f"{number(math.exp(study.source.cutoff or 0))}-fold"


def misread_cutoff(values: Values) -> Iterator[Notice]:
    if (cutoff := values.get("fold_cutoff", 2)) <= 1:
        meaning = "no cutoff at all" if cutoff == 1 else f"{number(1 / cutoff)}-fold"
        yield Notice(
            "cutoff-as-log",
            f"A cutoff of {cutoff:g} is a ratio, and so {meaning}. For a log2 fold change of {cutoff:g}, "
            f"give {KEY.fold_cutoff} {number(2**cutoff, 3)}.",
        )


def cutoff_sentence(result: StudyAnswer) -> str:
    """To follow the headline's first sentence."""
    if (without := result.results.get("power_without_cutoff")) is None:
        return ""
    fold = fold_words(result.study)
    return f" A hit must also show {fold}; without that, average power is {percent(without)}."


def cutoff_sentences(study: Study) -> Iterator[str]:
    """For a methods paragraph."""
    if study.source.cutoff:
        yield (
            f"A discovery must then also show an estimated change of at least {fold_words(study)}, up or "
            "down, and the figures are for the list that passes both filters."
        )
