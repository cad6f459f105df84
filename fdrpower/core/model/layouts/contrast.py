"""Several groups of n, and one comparison among their means."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from fdrpower.core.errors import KEY, InputError, missing
from fdrpower.core.model.design import SUM_TOLERANCE
from fdrpower.core.model.layout import Layout
from fdrpower.core.words import input_text, listed

MOST_GROUPS = 200
INTERACTION = (1.0, -1.0, -1.0, 1.0)


def _in_words(values: tuple[float, ...]) -> str:
    return listed(input_text(value, 4) for value in values)


@dataclass(frozen=True, kw_only=True)
class Contrast(Layout):
    contrast: str | tuple[float, ...]
    groups: int | None = None
    doses: tuple[float, ...] | None = None

    name, key, title = "contrast", "contrast", "contrast"

    def __post_init__(self) -> None:
        if self.doses:
            self._check_doses(self.doses)
        if self.groups not in (None, self.count):
            source = "doses" if self.doses else "contrast"
            raise InputError(
                f"{KEY.groups} is {self.groups}, but {KEY[source]} {input_text(vars(self)[source])} is for "
                f"{self.count} groups. Make them agree, or leave out {KEY.groups}."
            )
        if self.count > MOST_GROUPS:
            raise InputError(
                f"{KEY.contrast} is over {self.count:,} groups, past the limit of {MOST_GROUPS}. Give fewer."
            )
        if not isinstance(self.contrast, str):
            self._check_weights(self.contrast)

    def _check_doses(self, doses: tuple[float, ...]) -> None:
        if self.contrast != "trend":
            raise InputError(
                f"{KEY.doses} is {input_text(doses)}, but has a meaning only with {KEY.contrast} trend."
            )
        steps = [after - before for before, after in pairwise(doses)]
        if not steps or not (min(steps) > 1e-100 or max(steps) < -1e-100):
            raise InputError(
                f"{KEY.doses} is {input_text(doses)}. Give two or more different doses, one to each group, "
                "in order."
            )

    def _check_weights(self, weights: tuple[float, ...]) -> None:
        size = sum(map(abs, weights)) / 2
        if abs(sum(weights)) > SUM_TOLERANCE * size:
            raise InputError(
                f"{KEY.contrast} is {input_text(weights)}, which adds up to {sum(weights):g}. Give a weight "
                "to each group, adding up to 0, such as -1/2,-1/2,1."
            )
        if size < 1e-6:
            raise InputError(
                f"{KEY.contrast} is {input_text(weights)}, which compares nothing. Give weights such as "
                "-1,0,1."
            )

    @property
    def count(self) -> int:
        """The number of groups."""
        if self.contrast == "interaction":
            return len(INTERACTION)
        if not isinstance(self.contrast, str):
            return len(self.contrast)
        if count := len(self.doses or ()) or self.groups:
            return count
        how = "the control among them" if self.contrast == "control" else f"or their {KEY.doses}"
        raise missing("groups", f". {KEY.contrast} {self.contrast} needs the number of groups, {how}.")

    def sizes(self, n: float) -> tuple[float, ...]:
        return (n,) * self.count

    @cached_property
    def comparison(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The weights and the pattern."""
        if self.contrast == "interaction":
            return INTERACTION, (0.0, 0.0, 0.0, 1.0)
        if self.contrast == "control":
            rest = (0.0,) * (self.count - 2)
            return (-1.0, 1.0, *rest), (0.0, 1.0, *rest)
        if isinstance(self.contrast, str):
            doses = self.doses or range(self.count)
            places = tuple((dose - doses[0]) / (doses[-1] - doses[0]) for dose in doses)
            gaps = [place - sum(places) / self.count for place in places]
            squares = sum(gap**2 for gap in gaps)
            return tuple(gap / squares for gap in gaps), places
        # Weights may be rounded, as 0.333 is, so the two sides are made to balance.
        balance = sum(max(weight, 0) for weight in self.contrast) / sum(max(-w, 0) for w in self.contrast)
        weights = tuple(weight * balance if weight < 0 else weight for weight in self.contrast)
        squares = sum(weight**2 for weight in weights)
        return weights, tuple((weight - min(weights)) / squares if weight else 0.0 for weight in weights)

    @property
    def weights(self) -> tuple[float, ...]:
        return self.comparison[0]

    @property
    def pattern(self) -> tuple[float, ...]:
        return self.comparison[1]

    def subject(self, *, ratios: bool = False) -> str:
        change = "fold change" if ratios else "difference"
        if self.contrast == "interaction":
            test = "the 2 x 2 interaction"
            effect = f"the {'ratio' if ratios else 'difference'} of two {change}s"
        elif self.contrast == "control":
            test, effect = "one of them against the control", f"the {change} between those two"
        elif isinstance(self.contrast, str):
            test = (
                f"a linear trend over {f'doses of {_in_words(self.doses)}' if self.doses else 'equal steps'}"
            )
            effect = f"the {change} from the first group to the last"
        else:
            test = f"the contrast with weights {_in_words(self.contrast)}"
            effect = f"the weighted sum of their {'log means, as a fold change' if ratios else 'means'}"
        return f"in {self.count} groups, to test {test} (the effect is {effect})"
