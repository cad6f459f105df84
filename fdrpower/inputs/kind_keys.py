"""The inputs that choose a built-in summary of public studies."""

from typing import Annotated, TypedDict

from fdrpower.core.errors import KEY
from fdrpower.inputs.declaration import Input
from fdrpower.inputs.matrix_keys import MATRIX, STANDS_IN
from fdrpower.inputs.values import Choice, Count

EDITION = 1
# Not "human" or "cells", which could each be kinds that differ several-fold in n.
_KINDS = {
    "cell-culture": "cellcultures culture cultures cellline celllines yeast",
    "inbred-animal": "inbredanimals inbred inbredmouse inbredmice mouse mice",
    "plant": "plants",
    "human-cells": "humancell primarycells donorcells",
    "human-tissue": "humantissues humanblood",
    "tumour": "tumours tumor tumors cancer",
    "proteins": "protein proteomics proteome",
    "metabolites": "metabolite metabolomics metabolome",
}


class EditionKeys(TypedDict, total=False):
    like_edition: Annotated[
        int,
        Input(
            Count(1, EDITION, hint="A later edition needs a later fdrpower."),
            "Edition of the summaries",
            f"The edition of the tables of {KEY.like}, which a saved result keeps; by default the latest.",
            "In YAML only",
            has_flag=False,
        ),
    ]


class LikeKeys(EditionKeys, total=False):
    like: Annotated[
        str,
        Input(
            Choice(*_KINDS, aliases={word: kind for kind, words in _KINDS.items() for word in words.split()}),
            "Samples like",
            f"Instead of {KEY.data}: a built-in summary of a few public studies of this kind. Counts are at "
            f"20M reads, unless {KEY.reads} or {KEY.depth} is given.",
            MATRIX,
            excludes=("data", "pilot", "effects", "hypotheses", "nulls"),
            brief="With no data: a kind of sample, such as inbred-animal.",
            **STANDS_IN,
        ),
    ]
