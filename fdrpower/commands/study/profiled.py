"""What the plans from a profile share, whether it is of the user's matrix or is built in."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, cast

from fdrpower.commands.study.basis import Basis, Built
from fdrpower.commands.study.guesses import A_QUARTER, Variant
from fdrpower.commands.study.phrases import phrases_for
from fdrpower.commands.study.question import StudyAnswer
from fdrpower.core.errors import KEY, InputError, missing
from fdrpower.core.model.designs import DESIGNS
from fdrpower.core.model.matrix.profile import Profile
from fdrpower.core.model.matrix.source import Profiled, profiled
from fdrpower.core.model.study import Study
from fdrpower.core.words import listed, number, rounded_up, whole_percent
from fdrpower.inputs.common_keys import USUAL_RHO
from fdrpower.inputs.design import build_design
from fdrpower.inputs.design_names import design_name, layout_of
from fdrpower.inputs.gather import Origin, Settings, Values
from fdrpower.inputs.matrix_keys import MEASURED
from fdrpower.output.hints import shown
from fdrpower.output.report import Part, Table

SCALE_WORDS = {
    "counts": "counts",
    "linear": "intensities, analysed as log2",
    "log2": "log2 values",
    "beta": "beta values, analysed as they are",
}
_FOR_MEANS = ("two-sample", "paired", "one-sample", "anova")
_EFFECTS = ("fold_change", "log2_fold_change", "difference")
_IN_SDS = ("effect_size", "auc", "cohen_f")


def reads_words(reads: float) -> str:
    return f"{number(reads / 1e6, 3)} million" if reads >= 1e6 else f"{reads:,.0f}"


class ProfiledBasis(Basis, ABC):
    gives = ("n_tests",)
    origin: ClassVar[str]
    """Where the profile is from, in a word or two."""

    @abstractmethod
    def profile(self, values: Values) -> Profile: ...

    @abstractmethod
    def provenance(self, inputs: Values) -> str:
        """To follow "Each feature has its own level and variability,"."""

    def stand_in(self, settings: Settings, profile: Profile, *, paired: bool) -> None:
        """Fills in the design, and a typical feature's figures. If `paired`, they are within subjects."""
        values = settings.values
        for key in MEASURED:
            if key in values and settings.layer_of(key).solved is None:
                raise InputError(
                    f"{KEY[key]} is {shown(values[key])}, but {KEY[self.name]} gives each feature its own. "
                    "Keep one."
                )
            values.pop(key, None)
        if key := next((key for key in _IN_SDS if key in values), ""):
            raise InputError(
                f"{KEY[key]} is in SDs, but with {KEY[self.name]} each feature has its own SD. Give "
                f"{KEY.fold_change}, {KEY.log2_fold_change} or {KEY.difference}."
            )
        if values.keys().isdisjoint(_EFFECTS) and values.get("solve_for") != "effect":
            key, example = ("difference", 0.05) if profile.scale == "beta" else ("fold_change", 2)
            raise missing(key, f". Give the smallest change that matters, such as {KEY[key]} {example}.")
        settings.filled |= {"analysis"} - values.keys()
        settings.filled |= {"design", "paired"} if values.keys().isdisjoint({"design", "paired"}) else set()
        plain = (
            "design" not in values and "paired" not in values and layout_of("two-sample", values).key is None
        )
        if values.pop("paired", None) or values.get("design") == "paired" or (paired and plain):
            values["paired"] = True
        values.update(
            self._for_counts(values, profile) if profile.is_counts else self._for_means(values, profile)
        )
        if values["analysis"] in ("limma", "edger", "voom", "deseq2"):
            values["prior_df"] = profile.prior_df

    def _for_counts(self, values: dict[str, object], profile: Profile) -> Values:
        tools = DESIGNS["rnaseq"].analyses
        if (
            values.get("design", "rnaseq") not in ("rnaseq", "paired")
            or values.get("analysis", "edger") not in tools
        ):
            key = "analysis" if values.get("analysis", "edger") not in tools else "design"
            raise InputError(
                f"{KEY[key]} is {shown(values[key])}, but {self.origin} holds counts. Leave it out, or give "
                f"{KEY.analysis} {listed(tools[1:], 'or')}."
            )
        typical = {"mean_count": max(profile.bands.typical_level, 1e-3), "cv": profile.bands.typical_spread}
        return {"design": "rnaseq", "analysis": values.get("analysis", "edger")} | {
            key: float(f"{value:.3g}") for key, value in typical.items()
        }

    def _for_means(self, values: dict[str, object], profile: Profile) -> Values:
        kind = f"{self.origin} holds {SCALE_WORDS[profile.scale].partition(',')[0]}"
        for key, fits in [
            ("analysis", values.get("analysis") not in DESIGNS["rnaseq"].analyses),
            ("design", values.get("design") != "rnaseq"),
            *((key, key not in values) for key in ("reads", "depth", "optimize")),
        ]:
            if not fits:
                raise InputError(
                    f"{KEY[key]} {shown(values[key])} is for counts, but {kind}. Leave it out, or give a "
                    "matrix of raw counts."
                )
        name = "paired" if values.pop("paired", None) else design_name(values)
        if name not in _FOR_MEANS:
            raise InputError(
                f"{KEY.design} is {shown(name)}, but {KEY[self.name]} is for {listed(_FOR_MEANS, 'or')}."
            )
        if profile.scale == "beta" and (
            key := next((key for key in (*_EFFECTS[:2], "fold_cutoff") if key in values), "")
        ):
            raise InputError(
                f"{KEY[key]} is a ratio, but {kind}. Give a {KEY.difference} in beta, such as 0.05."
            )
        sd = profile.bands.typical_spread * (math.sqrt(2) if name == "paired" else 1)
        # A fold change goes with the CV of log-normal data that have that SD.
        scale = (
            {"cv": math.sqrt(math.expm1(min(sd * math.log(2), 20) ** 2))}
            if "fold_change" in values
            else {"sd": sd}
        )
        return {"design": name, "analysis": values.get("analysis", "limma")} | scale

    def build(self, values: Values) -> Built:
        profile = self.profile(values)
        deeper = {"depth": values["reads"] / (profile.reads or 1)} if "reads" in values else {}
        design, inputs = build_design({**values, **deeper})
        if deeper:
            inputs = {key: value for key, value in inputs.items() if key != "depth"} | {
                "reads": values["reads"]
            }
        implied = {
            "n_tests": sum(profile.bands.counts),
            "rho": USUAL_RHO if profile.rho is None else profile.rho,
        }
        implied = {key: value for key, value in implied.items() if key not in values}
        # Like a config's, its correlation gives way where it cannot be used.
        files = {
            **values["files"],
            **({"rho": Origin(self.origin.capitalize(), None)} if "rho" in implied else {}),
        }
        return Built(
            profiled(design, profile), {self.name: values[self.name]} | inputs, implied | {"files": files}
        )

    def own_keys(self, values: Values) -> tuple[str, ...]:
        return ("levels", "reads") if self.profile(values).is_counts else ("levels",)

    def measured(self, values: Values) -> dict[str, str]:
        unknown = ("rho",) if self.profile(values).rho is None else ()
        defaults = (key for key in ("n_tests", "rho") if key not in values and key not in unknown)
        return dict.fromkeys((*MEASURED, *defaults), self.origin)

    def worded(self, study: Study, inputs: Values) -> dict[str, str]:
        typical = {key: f"{number(inputs[key], 3)}, typically" for key in MEASURED[:3] if key in inputs}
        return typical | ({"reads": reads_words(inputs["reads"])} if "reads" in inputs else {})

    def spread_factor(self, inputs: Values) -> float:
        """By how much the planned samples' SD or CV may well differ from the profile's."""
        return max(math.sqrt(self.profile(inputs).variance_width), A_QUARTER)

    def spread_variants(self, result: StudyAnswer) -> Iterator[Variant]:
        source, most = cast(Profiled, result.study.source), self.spread_factor(result.inputs)
        for factor in (most, 1 / most):
            study = replace(result.study, source=replace(source, variability=factor))
            spread = number(factor * source.profile.bands.typical_spread, 2)
            yield Variant(f"Typical {'CV' if source.profile.is_counts else 'SD'}", spread, study)

    def parts(self, result: StudyAnswer) -> list[Part]:
        source = cast(Profiled, result.study.source)
        rows = [
            [
                f"{number(band['level_low'], 3)} to {number(band['level_high'], 3)}",
                f"{band['n_features'] / sum(source.profile.bands.counts):.0%}",
                whole_percent(band["power"]),
            ]
            for band in result.levels
        ]
        level = (
            f"Mean count at {reads_words(result.reads)} reads" if source.profile.is_counts else "Mean level"
        )
        table = Table((level, "Features", "Power"), rows)
        if result.question.unknown != "effect" or source.profile.scale in ("counts", "beta"):
            return [table]
        fold = rounded_up(2 ** min(abs(result.results["difference"]), 1000))
        return [f"That difference is in log2 units: it is a fold change of {fold}.", table]

    def effects(self, result: StudyAnswer, shared: str) -> Iterator[str]:
        source, inputs = cast(Profiled, result.study.source), result.inputs
        known = {key: float(rounded_up(result.results[key])) for key in _EFFECTS if key in result.results} | {
            key: inputs[key] for key in _EFFECTS if key in inputs
        }
        change = phrases_for([source.design], known, 4)[0].removesuffix(" in log-normal data")
        yield f"For each true effect we assume {change}, up or down."
        spread = number(source.profile.bands.typical_spread, 2)
        units = "" if source.profile.scale == "beta" else " in log2 units"
        typical = (
            f"a biological coefficient of variation of {spread}"
            if source.profile.is_counts
            else f"a standard deviation of {spread}{units}"
        )
        one = self.noun(result.study, inputs).one
        yield f"Each {one} has its own level and variability, {self.provenance(inputs)}."
        yield f"The median {one} has {typical}."
        if source.profile.is_counts:
            yield f"Each sample will have {reads_words(result.reads)} counted reads."
