"""Delimited text: finding the separator, and reading the rows."""

import csv
import io
import re

from hantadash.inputs import InputError
from hantadash.observations.formats.decoding import decode
from hantadash.observations.formats.grids import (
    MOST_ROWS,
    Budget,
    Grid,
    build_grid,
    refusal,
    too_many_rows,
)

_SEPARATORS = ["\t", ";", ",", "|"]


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


def read_text(content: bytes) -> Grid:
    text = re.sub(
        r"\r+\n?", lambda end: "\n" if "\n" in end[0] else "\n" * len(end[0]), decode(content)
    ).rstrip("\x00")
    sample = text[:20_000]
    if len(re.findall("[\x00-\x08\x0e-\x19\ufffd]", sample)) > len(sample) / 100:
        raise refusal("This file is not a table. Use CSV, TSV, xlsx, xls or ods.")
    # The header is a line too. A few more may be titles; `build_grid` counts exactly.
    if sum(bool(line.strip(" \t,;")) for line in text.split("\n")) > MOST_ROWS + 60:
        raise too_many_rows()
    lines = [line for line in text[:200_000].split("\n") if line.strip(" \t,;")]
    try:
        declared = re.match(r'"?sep=(.)"?\n', text)
        separator = declared[1] if declared else _separator(lines)
        if declared:
            text = text[declared.end() - 1 :]
        rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        return build_grid(enumerate(rows, 1), Budget())
    except (csv.Error, TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise refusal("This file is not a table: a quotation mark may be left open.") from None
