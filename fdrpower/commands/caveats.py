"""The warnings that bear on a number, as a paragraph or a caption must carry them."""

import re
from collections.abc import Iterable

from fdrpower.core.notices import Notice
from fdrpower.core.words import in_a_sentence
from fdrpower.inputs.declaration import Inputs
from fdrpower.output.report import FOLDERS

# These are about how the question was put or computed. Any other notice travels.
_STAY = frozenset(
    {"idle-input", "reading", "at-floor", "capped", "independent-limit", "rho-or-icc", "effects-drawn"}
    | {"replicates-not-times", "any-difference", "infinite", "simulated", "pilot-level", "no-answer", "more"}
)
_ADVICE = re.compile(
    r"(Add|Allow|Check|For|Give|If|Keep|Lower|Mend|Plan|Raise|Remove|Run|To|Use|With|The reason:)\b|.*--[a-z]"
)


def _statement(text: str, inputs: Inputs) -> str:
    """Its first sentence with the inputs in words, and the others unless they are advice."""
    first, *rest = re.split(r"(?<!et al\.)(?<=\.) (?=[A-Z-])", re.sub(FOLDERS, "", text))

    def in_words(flag: re.Match[str]) -> str:
        key = inputs.find(flag[0])
        return f"the {in_a_sentence(inputs[key].label)}" if key else flag[0]

    first = re.sub(r"; [^;]*--[a-z].*", ".", first)
    worded = re.sub(r"--[a-z][a-z0-9-]*", in_words, first)
    opening = worded[0].upper() + worded[1:] if first.startswith("--") else worded
    return " ".join([opening, *(sentence for sentence in rest if not _ADVICE.match(sentence))])


def caveats(notices: Iterable[Notice], inputs: Inputs) -> list[str]:
    return [_statement(text, inputs) for code, text in notices if code not in _STAY]
