"""Wording shared by the reports on results files."""

from fdrpower.result import Result

TOP_ROWS = 10
_SCALES = {"p": "p-values", "neglog10": "minus log10 of p", "log10": "log10 of p", "ln": "natural log of p"}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def file_words(result: Result) -> dict[str, str]:
    titles = result._context["title_lines"]
    skipped = f", below {counted(titles, 'title line')}" if titles else ""
    return {
        "file": result._context["file"] + skipped,
        "p_scale": _SCALES.get(result.inputs.get("p_scale", ""), ""),
    }


def rest_note(shown: int, total: int) -> list[str]:
    return [f"These are the {shown} smallest. For all {total:,}, add --format csv."] if shown < total else []
