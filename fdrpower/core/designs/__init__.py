"""The registry of designs. A family's module is imported only when one of its designs is used."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fdrpower.core.designs.base import Design

DESIGNS = {
    "two-sample": "means.TwoSample",
    "one-sample": "means.OneSample",
    "paired": "means.Paired",
    "anova": "means.Anova",
    "chi2": "counts.Chi2",
    "wilks": "multivariate.Wilks",
    "pillai": "multivariate.Pillai",
    "hotelling": "multivariate.Hotelling",
    "lme": "slopes.MixedModel",
    "regression": "slopes.Regression",
    "rnaseq": "counts.RnaSeq",
    "correlation": "slopes.Correlation",
    "proportions": "counts.Proportions",
    "survival": "slopes.Survival",
}


@cache
def design_class(name: str) -> "type[Design]":
    module, _, title = DESIGNS[name].partition(".")
    return getattr(import_module(f"{__name__}.{module}"), title)
