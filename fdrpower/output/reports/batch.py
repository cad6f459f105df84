"""The report of a sweep or run: the inputs that vary as columns, and the rest once."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from fdrpower.core.words import input_text, number, percent
from fdrpower.inputs.commands import every_input
from fdrpower.output import text_charts
from fdrpower.output.curves import along, main_figure
from fdrpower.output.report import Part, Report, Table, assumptions, single_report
from fdrpower.output.reports.study import assumed
from fdrpower.result import Result

NO_ANSWER = "none"
_GRID_COLUMNS = 7
_MOST_VARYING = 5
_FIGURES: dict[str, tuple[str, Callable[[Any], str]]] = {
    "n_total": ("Total", number),
    "level": ("Level", number),
    "lambda_power": ("Lambda power", percent),
    "k_power": ("Chance", percent),
    "average_power": ("Average power", percent),
    "average_power_se": ("SE", percent),
    "fdf_tail": ("FDF over bound", percent),
    "expected_true": ("True finds", number),
    "expected_false": ("False finds", number),
}


def report(results: Sequence[Result], swept: Sequence[str]) -> Report:
    answered = [result for result in results if result.error is None]
    first = (answered or results)[0]
    keys = dict.fromkeys(key for result in results for key in result.inputs)
    differing = [
        key for key in keys if any(result.inputs.get(key) != first.inputs.get(key) for result in results)
    ]
    # Some inputs only follow from others, such as a default bound or a seed that was drawn.
    varying = list(swept) or [
        key for key in differing if any(key in result._context["given"] for result in results)
    ]
    alike = (
        len({result.command for result in results}) == 1
        and "large_m" in first._context
        and len({main_figure(result, varying)[:2] for result in answered}) == 1
        and len(varying) <= _MOST_VARYING
    )
    failed = f"; {len(results) - len(answered):,} with no answer" * (len(answered) < len(results))
    count = f"{len(results):,} scenario{'s' * (len(results) > 1)}{failed}"
    if not alike:
        shared = assumptions(first, {}, differing)
        closing = (
            ["Tests are independent, unless a job gives rho."]
            if any("test" in result._context for result in results)
            else []
        )
        return Report(
            f"{count}.", [_answers(results, differing), *([shared] if shared.rows else []), *closing]
        )
    key, title, show = main_figure(first, varying)
    methods = sorted({str(result.method) for result in answered})
    parts: list[Part] = (
        [*_grids(results, swept, key, show)] if len(swept) == 2 else [_columns(results, varying, first)]
    )
    if swept:
        x, series = along(results, swept, key)
        parts += text_charts.curves(title, x, series, show)
    if "design" in differing or len({result._context["test"] for result in answered}) > 1:
        first = replace(first, _context={**first._context, "test": "varies with the scenario"})
    if len({result._context["unit"] for result in answered}) > 1:
        first = replace(first, _context={**first._context, "unit": "(as each design counts it)"})
    first = replace(first, method=methods[0] if len(methods) == 1 else " or ".join(methods))
    return Report(f"{title}: {count}.", [*parts, *assumed(first, (*differing, *swept, "solve_for"))])


def _cell(result: Result, key: str, show: Callable[[Any], str]) -> str:
    return NO_ANSWER if result.error else show(result.results.get(key))


def _label(key: str) -> str:
    return key if key in ("n", "lambda") else every_input()[key].label


def _columns(results: Sequence[Result], varying: Sequence[str], first: Result) -> Table:
    solved = first._context.get("solved")
    figures: dict[str, tuple[str, Callable[[Any], str]]] = (
        {solved: (_label(solved), number)} if solved else {}
    )
    skip = {"level"} if "fdf_prob" not in first.inputs else set()
    skip |= {"n_total"} if solved != "n" else {"expected_true", "expected_false"}
    figures |= {key: figure for key, figure in _FIGURES.items() if key in first.results and key not in skip}
    words: dict[str, Callable[[Result], Any]] = {}
    if len({result.name for result in results}) > 1 or (first.name and len(results) == 1):
        words["Job"] = lambda result: result.name
    if len({result.method for result in results} - {None}) > 1 and "method" not in varying:
        words["Method"] = lambda result: result.method
    rows = [
        [word(result) or "" for word in words.values()]
        + [input_text(result.inputs.get(key)) for key in varying]
        + [_cell(result, key, show) for key, (_, show) in figures.items()]
        for result in results
    ]
    return Table([*words, *map(_label, varying), *(title for title, _ in figures.values())], rows, len(words))


def _grids(
    results: Sequence[Result], swept: Sequence[str], key: str, show: Callable[[Any], str]
) -> list[Part]:
    """The input with more values goes down the side. A wide grid is cut into several."""
    values = {name: list(dict.fromkeys(result.inputs[name] for result in results)) for name in swept}
    down, across = sorted(swept, key=lambda name: -len(values[name]))
    cells = {(result.inputs[down], result.inputs[across]): _cell(result, key, show) for result in results}
    parts: list[Part] = []
    for start in range(0, len(values[across]), _GRID_COLUMNS):
        some = values[across][start : start + _GRID_COLUMNS]
        rows = [[input_text(y), *(cells[y, x] for x in some)] for y in values[down]]
        parts.append(
            Table([f"{_label(down)} (down), {_label(across)} (across)", *map(input_text, some)], rows)
        )
    return parts


def _answers(results: Sequence[Result], differing: Sequence[str]) -> Table:
    """For jobs too unlike to share columns."""
    rows = []
    for index, result in enumerate(results, 1):
        stated = (*result._context["given"], "procedure", "fdr", "fwer", "fdf_prob")
        own = [key for key in differing if key in result.inputs and key in stated]
        inputs = ", ".join(f"{key} {input_text(result.inputs[key])}" for key in own)
        rows.append(
            [
                result.name or str(index),
                f"{result.command}: {inputs}".rstrip(": "),
                result.error or single_report(result).headline,
            ]
        )
    return Table(["Job", "Question", "Answer"], rows, words=3)
