"""A sheet of an .xlsx workbook as tab-separated text, so that the one reader serves it too."""

import csv
import io
from itertools import islice
from typing import Any

from fdrpower.core.errors import KEY, InputError
from fdrpower.output.hints import shown
from fdrpower.tables.layout import MOST_TITLE_LINES, Wanted
from fdrpower.tables.source import Source

MAX_UNPACKED_BYTES = 1_000_000_000


def is_workbook(source: Source) -> bool:
    with source.raw() as raw:
        return raw.read(4) == b"PK\x03\x04"


def as_text(source: Source, wanted: Wanted, sheet: str | None) -> Source:
    """`source` itself, unless it is a workbook."""
    if not is_workbook(source):
        if sheet is not None:
            raise InputError(
                f"{KEY.sheet} is {shown(sheet)}, but {source.name} is not an .xlsx workbook. Remove it."
            )
        return source
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"{source.name} looks like an Excel workbook, which needs the excel extra. In the fdrpower "
            'folder run: pip install ".[excel]". Or save the sheet as CSV.'
        ) from None
    import warnings
    import zipfile

    with source.raw() as raw, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions that it drops.
        try:
            if sum(item.file_size for item in zipfile.ZipFile(raw).infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{source.name} unpacks past the limit of 1 GB. Save the sheet as CSV.")
            book = openpyxl.load_workbook(raw, read_only=True, data_only=True)
            return Source.of_text(
                _sheet_text(_choose(book.worksheets, wanted, sheet, source.name)), source.name
            )
        except InputError:
            raise
        except Exception:  # A damaged workbook can fail in the zip, XML or cell layer, each in its own way.
            raise InputError(
                f"{source.name} is not a readable .xlsx workbook. Unzip it, or save it as CSV."
            ) from None


def _choose(sheets: list[Any], wanted: Wanted, name: str | None, file: str) -> Any:
    def top(sheet: Any) -> list[str]:
        sheet.reset_dimensions()  # Some programs record the wrong size.
        rows = islice(sheet.iter_rows(values_only=True), MOST_TITLE_LINES)
        return [str(cell).strip() for row in rows for cell in row if cell is not None]

    tops = [(sheet, top(sheet)) for sheet in sheets]
    if name is not None:
        found = [sheet for sheet in sheets if sheet.title.lower() == name.lower()]
    else:
        found = (
            [sheet for sheet, cells in tops if any(map(wanted, cells))]
            or [sheet for sheet, cells in tops if cells]
            or sheets[:1]
        )
    if len(found) != 1:
        titles = ", ".join(sheet.title for sheet in (found or sheets)[:12])
        raise InputError(f"{file} has these sheets: {titles}. Choose one with {KEY.sheet}, or save it alone.")
    return found[0]


def _sheet_text(sheet: Any) -> str:
    rows = [
        ["" if cell is None else " ".join(str(cell).split()) for cell in row]
        for row in sheet.iter_rows(values_only=True)
    ]
    used = sorted({index for row in rows for index, cell in enumerate(row) if cell})
    out = io.StringIO()
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows(
        [row[index] if index < len(row) else "" for index in used] if any(row) else [] for row in rows
    )
    return out.getvalue()
