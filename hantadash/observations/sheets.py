"""From a file's bytes to grids of cells: encodings, dialects and workbooks."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from hantadash.inputs import InputError

LARGEST_FILE = 10_000_000
LARGEST_UNPACKED = 100_000_000
MOST_ROWS = 200_000
MOST_CELLS = 6_000_000

Cell = str | float | date
# Each row that is not empty, with its number as a spreadsheet shows it.
Grid = list[tuple[int, list[Cell]]]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = ["\t", ";", ",", "|"]
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a\x00"))


def _refusal(message: str) -> InputError:
    return InputError("file", message)


def _too_many_rows() -> InputError:
    return _refusal(
        f"The file has more than {MOST_ROWS:,} rows. Keep only the sites and years you need."
    )


def _cell(value: Any) -> Cell:
    if isinstance(value, date):
        return date(value.year, value.month, value.day)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(value)
    return (
        text.strip()
        if text.isascii() and text.isprintable()
        else " ".join(unicodedata.normalize("NFKC", text).translate(_INVISIBLE).split())
    )


def _grid(rows: Iterable[Sequence[Any]]) -> Grid:
    grid: Grid = []
    cells = 0
    for number, row in enumerate(rows, 1):
        cells += len(row) + 1
        if len(grid) > MOST_ROWS:
            raise _too_many_rows()
        if cells > MOST_CELLS:
            raise _refusal(
                f"The file has more than {MOST_CELLS:,} cells. Keep only the columns you need."
            )
        read = list(map(_cell, row))
        if read.count("") < len(read):
            grid.append((number, read))
    return grid


def _decode(content: bytes) -> str:
    from charset_normalizer import from_bytes

    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    head = content[:4000]
    if head.count(0) > len(head) / 4:
        return content.decode(
            "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be",
            errors="replace",
        )
    try:
        return content.decode()
    except UnicodeDecodeError:
        # A few accents among plain text are too little to go on, and mostly mean Western Windows.
        guess = from_bytes(content).best() if re.search(rb"[\x80-\xff]{3}", content) else None
        return str(guess) if guess else content.decode("cp1252", errors="replace")


def _separator(lines: list[str]) -> str:
    """Judged by lines from the middle, away from titles and footnotes."""
    import clevercsv

    middle = lines[len(lines) // 4 :][:40]
    # A tab or a semicolon on every line outranks a comma, which may be a decimal mark.
    for candidate in _SEPARATORS:
        widths = {
            len(row) for row in csv.reader(middle, delimiter=candidate, skipinitialspace=True)
        }
        if len(widths) == 1 and widths != {1}:
            return candidate
    present = [
        candidate
        for candidate in _SEPARATORS
        if sum(candidate in line for line in middle) * 2 >= len(middle)
    ]
    if len(present) < 2:
        return (present or [" "])[0]
    dialect = clevercsv.Detector().detect(
        "\n".join(line[:500] for line in middle), delimiters=present
    )
    return str((dialect and dialect.delimiter) or present[0])


def _read_text(content: bytes) -> Grid:
    text = re.sub(
        r"\r+\n?", lambda end: "\n" if "\n" in end[0] else "\n" * len(end[0]), _decode(content)
    ).rstrip("\x00")
    sample = text[:20_000]
    if len(re.findall("[\x00-\x08\x0e-\x19\ufffd]", sample)) > len(sample) / 100:
        raise _refusal("This file is not a table. Use CSV, TSV or xlsx.")
    # The header is a line too. A few more may be titles; `_grid` counts exactly.
    if sum(bool(line.strip(" \t,;")) for line in text.split("\n")) > MOST_ROWS + 60:
        raise _too_many_rows()
    lines = [line for line in text[:200_000].split("\n") if line.strip(" \t,;")]
    try:
        declared = re.match(r'"?sep=(.)"?\n', text)
        separator = declared[1] if declared else _separator(lines)
        if declared:
            text = text[declared.end() - 1 :]
        return _grid(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
    except (csv.Error, TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise _refusal("This file is not a table: a quotation mark may be left open.") from None


def _shown(cell: Any) -> Any:
    """A cell formatted as a percentage says so, as it does on screen."""
    is_percent = isinstance(cell.value, int | float) and "%" in (cell.number_format or "")
    return f"{100 * cell.value:.12f}%" if is_percent else cell.value


def _read_workbook(content: bytes) -> dict[str, Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
                raise _refusal(
                    "This workbook unpacks to more than 100 MB. Save the sheet you need as CSV."
                )
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            grids = {}
            for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
                if MOST_ROWS + 50 < (sheet.max_row or 0) < 1_000_000:
                    raise _too_many_rows()
                sheet.reset_dimensions()  # some programs declare a wrong size
                grids[sheet.title] = _grid(
                    [_shown(cell) for cell in row] for row in sheet.iter_rows()
                )
        return grids
    except InputError:
        raise
    except Exception:  # openpyxl raises errors of every kind on a damaged file
        raise _refusal(
            "This file is damaged, or is no xlsx workbook. Save it again as xlsx or CSV."
        ) from None


def read_sheets(content: bytes) -> dict[str, Grid]:
    """Each sheet that holds anything, by name. A text file is one sheet with the name ""."""
    if len(content) > LARGEST_FILE:
        raise _refusal("The file is larger than 10 MB. Keep only the columns and rows you need.")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise _refusal(
            "This is an old xls workbook, or one with a password. Save it as xlsx or CSV."
        )
    sheets = (
        _read_workbook(content) if content.startswith(b"PK\x03\x04") else {"": _read_text(content)}
    )
    if filled := {name: grid for name, grid in sheets.items() if grid}:
        return filled
    raise _refusal("The file is empty.")
