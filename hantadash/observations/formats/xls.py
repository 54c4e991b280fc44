"""Excel workbooks from before 2007."""

import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import olefile
import xlrd

from hantadash.observations.formats.grids import (
    Budget,
    Grid,
    build_grid,
    percentage,
    refusal,
    superscript,
)
from hantadash.observations.formats.merges import Merge, fill_merged

_SUPERSCRIPT = 1  # a font's escapement
_LOCKED = "This workbook has a password. Save it without one, or as CSV."


def _open(content: bytes) -> Any:
    # xlrd's own reader of the container can loop for ever on a damaged one.
    with olefile.OleFileIO(io.BytesIO(content)) as container:
        if container.exists("EncryptedPackage"):
            raise refusal(_LOCKED)
        stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    try:
        return xlrd.open_workbook_xls(
            file_contents=stream,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise refusal(_LOCKED) from None
        raise


def _text(sheet: Any, row: int, column: int) -> str:
    text: str = sheet.cell_value(row, column)
    runs = sheet.rich_text_runlist_map.get((row, column))
    if not runs:
        return text
    return text[: runs[0][0]] + "".join(
        superscript(text[start:end])
        if sheet.book.font_list[font].escapement == _SUPERSCRIPT
        else text[start:end]
        for (start, font), (end, _) in pairwise([*sorted(runs), (len(text), None)])
    )


def _shown(sheet: Any, row: int, column: int) -> Any:
    book, cell = sheet.book, sheet.cell(row, column)
    match cell.ctype:
        case xlrd.XL_CELL_TEXT:
            return _text(sheet, row, column)
        case xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            is_percent = style and "%" in (style.format_str or "")
            return percentage(cell.value) if is_percent else cell.value
        case xlrd.XL_CELL_DATE:
            try:
                moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            except (OverflowError, ValueError):
                return "#VALUE!"
            return moment.time() if 0 <= cell.value < 1 else moment
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
    return None


def _rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    for row in range(sheet.nrows):
        values = sheet.row_values(row)
        if values.count("") < len(values):
            while values[-1] == "":
                values.pop()
            yield row + 1, [v if v == "" else _shown(sheet, row, c) for c, v in enumerate(values)]


def read_xls(content: bytes) -> dict[str, Grid]:
    book, budget = _open(content), Budget()
    budget.spend(sheets=book.nsheets)
    sheets = []
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        grid = build_grid(_rows(sheet), budget)
        merges = (Merge(top + 1, end, left) for top, end, left, _ in sheet.merged_cells)
        fill_merged(grid, merges, budget)
        sheets.append((sheet.visibility != 0, sheet.name, grid))
        book.unload_sheet(index)
    return {name: grid for _, name, grid in sorted(sheets, key=lambda sheet: sheet[0])}
