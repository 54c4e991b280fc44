"""Excel workbooks since 2007."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.worksheet._reader import WorkSheetParser

from hantadash.observations.formats.grids import Budget, Grid, build_grid, percentage, superscript
from hantadash.observations.formats.merges import Merge, fill_merged


def _shown(cell: ReadOnlyCell) -> Any:
    value = cell.value
    if isinstance(value, CellRichText):
        return "".join(
            superscript(str(run))
            if not isinstance(run, str) and run.font.vertAlign == "superscript"
            else str(run)
            for run in value
        )
    if isinstance(value, int | float) and "%" in (cell.number_format or ""):
        return percentage(value)
    return value


def _rows(sheet: Any, parser: Any) -> Iterator[tuple[int, list[Any]]]:
    for number, cells in parser.parse():
        parser.row_dimensions.clear()  # it would keep the height of every empty row
        filled = {
            cell["column"]: _shown(ReadOnlyCell(sheet, **cell))
            for cell in cells
            if cell["value"] is not None
        }
        yield number, [filled.get(column) for column in range(1, max(filled, default=0) + 1)]


def _read_sheet(book: Any, sheet: Any, budget: Budget) -> Grid:
    """By openpyxl's parser: its `iter_rows` pads out to far empty cells, and omits the merges."""
    budget.spend(sheets=1)
    with sheet._get_source() as source:
        parser: Any = WorkSheetParser(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
            rich_text=True,
        )
        grid = build_grid(_rows(sheet, parser), budget)
    ranges = parser.merged_cells.mergeCell if parser.merged_cells else ()
    fill_merged(grid, (Merge(r.min_row, r.max_row, r.min_col - 1) for r in ranges), budget)
    return grid


def read_xlsx(content: bytes) -> dict[str, Grid]:
    budget = Budget()
    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, rich_text=True
        )
        sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        return {sheet.title: _read_sheet(book, sheet, budget) for sheet in sheets}
