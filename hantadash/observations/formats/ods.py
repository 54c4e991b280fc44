"""OpenDocument spreadsheets.

They are read as a stream, since programs pad a sheet with empty cells repeated a billion times.
"""

import zipfile
from collections.abc import Iterator
from datetime import date
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from hantadash.observations.formats.grids import (
    Budget,
    Grid,
    build_grid,
    percentage,
    refusal,
    superscript,
)
from hantadash.observations.formats.merges import Merge, fill_merged

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
_ERROR = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
# What is read whole. Each is small, unlike a row or a sheet.
_WHOLE = (*_CELLS, f"{_STYLE}style")
_MOST_OPEN_ELEMENTS = 100_000

Events = Iterator[tuple[str, Element]]


def _events(source: Any) -> Events:
    """Starts and ends of elements, which are then forgotten. Cells and styles come whole."""
    parents: list[Element] = []
    whole, held = None, 0
    for event, element in iterparse(source, ("start", "end")):
        if held + len(parents) > _MOST_OPEN_ELEMENTS:
            raise ValueError("a cell is too intricate")
        if whole is not None and element is not whole:
            held += 1
        elif event == "start" and element.tag in _WHOLE:
            whole = element
        elif event == "start":
            parents.append(element)
            yield event, element
        else:
            if whole is None:
                parents.pop()
            whole, held = None, 0
            yield event, element
            if parents:
                del parents[-1][:]


def _count(element: Element, name: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{name}", 1)), 1)


def _is_raised(style: Element) -> bool:
    for properties in style.iter(f"{_STYLE}text-properties"):
        position = properties.get(f"{_STYLE}text-position", "0%").split()[0]
        return position == "super" or (position != "sub" and float(position.rstrip("%")) > 0)
    return False


def _text(element: Element, raised: set[str]) -> str:
    if element.tag in _SPACES:
        return " "
    text = (element.text or "") + "".join(_text(e, raised) + (e.tail or "") for e in element)
    return superscript(text) if element.get(f"{_TEXT}style-name") in raised else text


def _shown(cell: Element, raised: set[str]) -> Any:
    kind = "error" if cell.get(_ERROR) == "error" else cell.get(f"{_OFFICE}value-type")
    match kind:
        case "float" | "currency":
            return float(cell.attrib[f"{_OFFICE}value"])
        case "percentage":
            return percentage(float(cell.attrib[f"{_OFFICE}value"]))
        case "date":
            return date.fromisoformat(cell.attrib[f"{_OFFICE}date-value"][:10])
        case "boolean":
            return cell.get(f"{_OFFICE}boolean-value") == "true"
    # A comment's paragraphs lie deeper, and so are left out.
    text = " ".join(_text(line, raised) for line in cell.findall(f"{_TEXT}p"))
    return text or cell.get(f"{_OFFICE}string-value", "")


def _rows(
    events: Events, raised: set[str], merges: list[Merge], budget: Budget
) -> Iterator[tuple[int, list[Any]]]:
    """The rows up to the end of the sheet. Its merged ranges are added to `merges`."""
    number, column = 1, 0
    row: list[Any] = []
    for event, element in events:
        if event == "start":
            continue
        if element.tag in _CELLS:
            repeats = _count(element, "columns-repeated")
            if (value := _shown(element, raised)) != "":
                budget.check_room(column + repeats)
                row += [""] * (column - len(row)) + [value] * repeats
                if (height := _count(element, "rows-spanned")) > 1:
                    merges.append(Merge(number, number + height - 1, column))
            column += repeats
        elif element.tag == f"{_TABLE}table-row":
            repeats = _count(element, "rows-repeated")
            if row:
                yield from ((number + offset, row) for offset in range(repeats))
            number, column, row = number + repeats, 0, []
        elif element.tag == f"{_TABLE}table":
            return


def read_ods(archive: zipfile.ZipFile) -> dict[str, Grid]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise refusal("This workbook has a password. Save it without one, or as CSV.")
    budget = Budget()
    raised: set[str] = set()
    hidden: set[str] = set()
    sheets = []
    with archive.open("content.xml") as source:
        events = _events(source)
        for event, element in events:
            if element.tag == f"{_STYLE}style":
                style = element.get(f"{_STYLE}name", "")
                if element.get(f"{_STYLE}family") == "text" and _is_raised(element):
                    raised.add(style)
                if any(part.get(f"{_TABLE}display") == "false" for part in element):
                    hidden.add(style)
            elif event == "start" and element.tag == f"{_TABLE}table":
                budget.spend(sheets=1)
                merges: list[Merge] = []
                grid = build_grid(_rows(events, raised, merges, budget), budget)
                fill_merged(grid, merges, budget)
                name = element.get(f"{_TABLE}name", f"Sheet{budget.sheets}")
                sheets.append((element.get(f"{_TABLE}style-name") in hidden, name, grid))
    return {name: grid for _, name, grid in sorted(sheets, key=lambda sheet: sheet[0])}
