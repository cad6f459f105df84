"""Which numeric columns are samples."""

import re

import numpy as np

from fdrpower.core.errors import KEY, InputError
from fdrpower.tables.names import IDS, only_if_asked, p_column, plain

_ANNOTATION = re.compile(
    r"(gene|tx|transcript|exon|exonic|feature|effective|eff|sequence|chrom|peak|protein|row|merged)?"
    r"(length|len|size|width|start|end|stop|strand|chr|chrom|chromosome|seqnames|position|pos|"
    r"id|ids|number|num|no)"
    r"(bp|kb|position|pos)?|(ncbi|entrez|hgnc|tax|pubchem|mgi|omim).*|(percent(age)?|pct|"
    r"gene)*gc(content|percent|pct)?"
    r"|(row|grand)?(total|sum|mean|average|avg|median|sd|std|stdev|var|variance|cv|max|"
    r"min)s?(counts?|reads|expr(ession)?)?"
    r"|unnamed\d+|x|index|row|rank|n|score|intensity|ibaq|(row|average)?(mz|rt|"
    r"retentiontime)(min|minutes|sec)?|mass|mw(kda)?"
    r"|molweight.*|charge|coverage|mapinfo|(n|unique|razorunique)?peptides|"
    r"n(proteotypic)?sequences|numberof.*|msmscount"
    r"|reverse|(potential)?contaminant|onlyidentifiedbysite|description|symbol|genename"
)
_RESULT = re.compile(
    r".*(log2?fc|foldchange|log2ratio).*|basemean.*|lfcse|stat|aveexpr|logcpm|t|lr|fc|beta|se|z"
)
_SUMMARY = re.compile(r"(^|[\W_])(mean|average|avg|median|sum|sd|stdev|sem)($|[\W_])", re.IGNORECASE)
# The blocks of columns that a tool writes for the same samples, the best first.
_BLOCKS = {
    "counts": r"(raw|read|expected|est)?[\W_]?counts?|numreads",
    "LFQ intensity": r"(max)?lfq[\W_]intensity",
    "reporter intensity": r"reporter[\W_]intensity[\W_]corrected",
    "intensity": r"(reporter[\W_])?intensity|abundances?|(pg\.)?quantity|(peak[\W_])?area",
    "iBAQ": r"ibaq",
    "TPM": r"tpm",
    "FPKM": r"[fr]pkm",
    "CPM": r"cpm|rpm",
    "normalised values": r"norm(ali[sz]ed)?([\W_]?counts?)?",
    "": r"((razor\W+)?unique[\W_])?peptides|sequence[\W_]coverage|(ms.ms|spectral|reporter.intensity).count"
    r"|detection[\W_]p[\W_]?val(ue)?",
}
_PATTERNS = {
    kind: re.compile(rf"^({text})[\W_]+|[\W_]+({text})$", re.IGNORECASE) for kind, text in _BLOCKS.items()
}


def is_result(name: str) -> bool:
    if re.fullmatch(r".*[\W_][pq]|[pq][\W_]\d+", name.lower()):
        return False  # As likely a sample.
    return bool(_RESULT.fullmatch(plain(name)) or p_column(name) or only_if_asked(name)) and not re.search(
        r"adj(acent)?[\W_]?\d+$|adjacent", name.lower()
    )


def is_annotation(name: str) -> bool:
    own = plain(name)
    return bool(own in IDS or _ANNOTATION.fullmatch(own) or _SUMMARY.search(name) or is_result(name))


def one_block(names: dict[int, str]) -> tuple[dict[int, str], str]:
    """The columns of one kind of value, by their samples' names; and that kind, if it is named."""
    blocks: dict[str | None, dict[int, str]] = {}
    for index, name in names.items():
        found = [(len(hit[0]), kind, hit) for kind, rule in _PATTERNS.items() if (hit := rule.search(name))]
        if found:
            _, kind, hit = max(found, key=lambda item: item[0])
            blocks.setdefault(kind, {})[index] = name[: hit.start()] + name[hit.end() :]
        else:
            blocks.setdefault(None, {})[index] = name
    bare = blocks.pop(None, {})
    best = next((kind for kind in _BLOCKS if kind and len(blocks.get(kind, ())) > 1), "")
    twins = best not in ("LFQ intensity", "counts") and set(blocks.get(best, {}).values()) <= set(
        bare.values()
    )
    if not best or twins:
        return (bare if len(bare) > 1 else names), ""
    return blocks[best], best


def derived(x: np.ndarray) -> list[int]:
    """Columns that number the rows, or are the sum or mean of the others, whatever their names."""
    top = np.nan_to_num(x[:500].astype(float))
    if len(top) < 10:
        return []
    found = [int(i) for i in np.flatnonzero((np.diff(top, axis=0) == 1).all(axis=0))]
    top[:, found] = 0
    count = top.shape[1] - len(found) - 1
    if count > 2:
        others = top.sum(axis=1, keepdims=True) - top
        for share in (1, count):
            same = np.isclose(others / share, top, rtol=1e-3, atol=0.006).all(axis=0) & (top.std(axis=0) > 0)
            found += [int(i) for i in np.flatnonzero(same)] if same.sum() == 1 else []
    return found


def refuse_strangers(x: np.ndarray, names: list[str]) -> None:
    """Samples agree on which features are high. A column that does not, and is named apart, is in doubt."""
    top = np.nan_to_num(x[:: max(len(x) // 500, 1)].astype(float))
    if len(top) < 50 or len(names) < 4:
        return
    logs = np.arcsinh(top)
    logs -= logs.mean(axis=0)
    logs /= np.maximum(np.linalg.norm(logs, axis=0), 1e-12)
    middle = np.median(logs, axis=1)
    alike = middle @ logs / max(float(np.linalg.norm(middle)), 1e-12)
    shapes = [re.sub(r"[\d\W_]+|(?<=[\W_])[a-z]$", "", name.lower()) for name in names]
    for index in np.flatnonzero(alike < 0.3) if np.median(alike) > 0.7 else ():
        if shapes.count(shapes[index]) == 1:
            raise InputError(
                f"Is the column {names[index]!r} a sample? Its values are unlike the others'. Remove it, or "
                f"list the samples in a sheet with {KEY.samples}."
            )
