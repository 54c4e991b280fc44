"""Small data files, made in memory."""

import io
from datetime import date

import openpyxl

DAYS = [date(2019, 11, 1), date(2019, 12, 1), date(2020, 2, 1), date(2020, 3, 1)]
COUNTS = [(20, 5), (16, 0), (8.5, "NA"), (1200, 30)]


def table(spell=str, separator=",", head=("Date", "Total", "Infected"), mark="."):
    rows = [
        (spell(day), *(str(v).replace(".", mark) for v in row))
        for day, row in zip(DAYS, COUNTS, strict=True)
    ]
    return "".join(
        separator.join(f'"{c}"' if separator in c else c for c in row) + "\n"
        for row in [head, *rows]
    )


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()
