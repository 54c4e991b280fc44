import io
import tracemalloc
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import openpyxl
import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from hantadash.observations.formats import grids
from hantadash.observations.formats.sheets import read_sheets
from hantadash.web.state.scenario_file import read_file

DAY = date(2020, 3, 1)
# Stand-ins for 0.25 formatted as a percentage, and for a 5 followed by a 2 in a raised font.
QUARTER, FOOTNOTED = object(), object()


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xlsx(rows, merges=()):
    book = openpyxl.Workbook()
    raised = CellRichText("5", TextBlock(InlineFont(vertAlign="superscript"), "2"))
    for r, row in enumerate(rows, 1):
        for c, value in enumerate(row, 1):
            cell = book.active.cell(r, c, {QUARTER: 0.25, FOOTNOTED: raised}.get(value, value))
            if value is QUARTER:
                cell.number_format = "0%"
    for top, bottom, c in merges:
        book.active.merge_cells(None, top, c + 1, bottom, c + 1)
    return saved(book)


def xls(rows, merges=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            if value is FOOTNOTED:
                sheet.write_rich_text(r, c, ["5", ("2", xlwt.easyfont("escapement superscript"))])
            elif value is not None:
                form = {QUARTER: "0%", DAY: "yyyy-mm-dd"}.get(value, "General")
                style = xlwt.easyxf(num_format_str=form)
                sheet.write(r, c, 0.25 if value is QUARTER else value, style)
    sheet.merged_ranges.extend((top - 1, bottom - 1, c, c) for top, bottom, c in merges)
    return saved(book)


def ods_of(body, manifest=""):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", manifest)
        archive.writestr(
            "content.xml",
            f'<office:document-content {names}><style:style style:name="T1" style:family="text">'
            '<style:text-properties style:text-position="33% 58%"/></style:style>'
            f'<table:table table:name="Sheet">{body}</table:table></office:document-content>',
        )
    return content.getvalue()


def ods_cell(value, repeats=1, height=1):
    kind, text = "", ""
    if value is QUARTER:
        kind = 'office:value-type="percentage" office:value="0.25"'
    elif value is FOOTNOTED:
        text = '<text:p>5<text:span text:style-name="T1">2</text:span></text:p>'
    elif isinstance(value, str):
        text = f"<office:annotation><text:p>9</text:p></office:annotation><text:p>{escape(value)}"
        text += "</text:p>"
    elif isinstance(value, bool):
        kind = f'office:value-type="boolean" office:boolean-value="{str(value).lower()}"'
    elif isinstance(value, date):
        kind = f'office:value-type="date" office:date-value="{value}T08:00:00"'
    elif value is not None:
        kind = f'office:value-type="float" office:value="{value}"'
    return (
        f'<table:table-cell {kind} table:number-columns-repeated="{repeats}" '
        f'table:number-rows-spanned="{height}">{text}</table:table-cell>'
    )


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def ods(rows, merges=()):
    heights = {(top, c): bottom - top + 1 for top, bottom, c in merges}
    return ods_of(
        "".join(
            ods_row("".join(ods_cell(v, height=heights.get((r, c), 1)) for c, v in enumerate(row)))
            for r, row in enumerate(rows, 1)
        )
    )


def cells(content):
    (grid,) = read_sheets(content).values()
    return [row for _, row in grid]


each_workbook = pytest.mark.parametrize("write", [xlsx, xls, ods])


@each_workbook
def test_each_kind_of_cell_reads_alike_in_each_workbook(write):
    content = write([["Forêt", None, 0], [], [DAY, 8.5, QUARTER, True, FOOTNOTED]])
    assert read_sheets(content) == {
        "Sheet": [(1, ["Forêt", "", 0]), (3, [DAY, 8.5, "25.000000000000%", "True", "5*"])]
    }


@each_workbook
@pytest.mark.parametrize(
    ("heading", "value"),
    [("Year", 2019), ("Año", "2019"), ("Site", "Plot 3"), ("When", DAY), ("When", "2020-03-01")],
)
def test_a_merged_label_or_time_holds_for_each_of_its_rows(write, heading, value):
    content = write([["n", heading], [1, value], [2], [3], [4]], [(2, 4, 1)])
    assert cells(content)[1:] == [[1, value], [2, value], [3, value], [4]]


@each_workbook
@pytest.mark.parametrize("heading", ["Trap nights", "Captures per year"])
@pytest.mark.parametrize("count", [12, 2000, "2000", "5 (10.0)", "5/2000", "n = 50", QUARTER])
def test_a_merged_count_is_never_repeated(write, heading, count):
    rows = cells(write([["t", heading], [1, count], [2, count], [3]], [(2, 4, 1)]))
    assert [bool(row[1]) for row in rows[1:]] == [True, False, False]


def test_far_formats_and_notes_do_not_make_a_workbook_long():
    book = openpyxl.Workbook()
    for row in range(1, 401):
        book.active.append([row, 7])
        book.active.cell(row, 16_384).number_format = "0.0"
    book.active.cell(300_000, 1).number_format = "0.0"
    for number in range(7):
        book.create_sheet(f"Notes {number}").cell(999_999, 1, "checked")
    sheets = read_sheets(saved(book))
    assert sheets["Sheet"] == [(row, [row, 7]) for row in range(1, 401)]
    assert sheets["Notes 6"] == [(999_999, ["checked"])]


def test_the_padding_of_an_ods_sheet_takes_no_memory():
    padding = ods_row(ods_cell(None, 16_384), 1_000_000)
    content = ods_of(ods_row(ods_cell(4, 2), 2) + padding + ods_row(ods_cell("checked")))
    read_sheets(content)  # loads the modules
    tracemalloc.start()
    try:
        sheets, peak = read_sheets(content), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert sheets == {"Sheet": [(1, [4, 4]), (2, [4, 4]), (1_000_003, ["checked"])]}
    assert peak < 1_000_000


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ods_of(ods_row(ods_cell(1), 10**12)), "more than 200,000 rows"),
        (lambda: ods_of(ods_row(ods_cell(1, 10**12))), "more than 6,000,000 cells"),
        (lambda: ods_of(ods_row(ods_cell(None, 10**12) + ods_cell(1))), "6,000,000 cells"),
        (lambda: ods_of(ods_row(ods_cell("a" * 10_000, 20_000))), "100 MB of text"),
        (lambda: ods_of("</table:table><table:table>" * 500), "more than 500 sheets"),
        (lambda: ods_of(" " * 100_000_000), "unpacks to more than 100 MB"),
        (lambda: ods_of("", "<manifest:encryption-data/>"), "has a password"),
        (lambda: ods_of("<open>"), "damaged"),
        (lambda: xls([[1]])[:700], "damaged"),
    ],
)
def test_a_workbook_that_cannot_be_read_is_refused_with_its_cause(make, message):
    with pytest.raises(ValueError, match=message):
        read_sheets(make())


@each_workbook
@pytest.mark.parametrize(("limit", "unit"), [("MOST_ROWS", "rows"), ("MOST_CELLS", "cells")])
def test_the_limits_hold_for_each_workbook(write, limit, unit, monkeypatch):
    monkeypatch.setattr(grids, limit, 10)
    with pytest.raises(ValueError, match=f"more than 10 {unit}"):
        read_sheets(write([[1, 2]] * 12))


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
@pytest.mark.parametrize("site", ["Forêt", "Río Peñas", "黑龙江"])
@pytest.mark.parametrize("stray", [b"\xff", b"\xa0", b"\x81", b"\xc3"])
def test_a_stray_byte_neither_garbles_nor_splits_a_site(mark, site, stray):
    name = site.encode()
    content = mark + b"site,n\n" + (name + b",1\n") * 30 + name + stray + b",2\n"
    assert {row[0] for row in cells(content)[1:]} == {site}


def test_a_row_added_in_another_encoding_keeps_its_site():
    content = "site,n\nForêt,1\n".encode() + "Forêt,2\n".encode("cp1252")
    assert cells(content)[1:] == [["Forêt", "1"], ["Forêt", "2"]]


@pytest.mark.parametrize(
    ("encoding", "headings", "site"),
    [
        ("gbk", "日期,地点,捕获数,阳性数", "黑龙江"),
        ("gbk", "年,月,N,site", "A"),
        ("gbk", "时间,总数,阳性,性别", "女"),
        ("big5", "日期,地點,總數,陽性", "台北"),
        ("euc_kr", "날짜,장소,포획수,양성", "서울"),
        ("cp1252", "Mês,Nº,População,Região", "São João"),
    ],
)
def test_legacy_encodings(encoding, headings, site):
    content = (f"{headings}\n" + f"2020,1,5,{site}\n" * 40).encode(encoding)
    assert cells(content)[:2] == [headings.replace("º", "o").split(","), ["2020", "1", "5", site]]


def test_a_raised_footnote_never_joins_a_number():
    assert cells("5²;12ᵃ;Total¹⁴;5² (10.0);³7;4ᵃ,ᵇ;km² surveyed;3ʳᵈ\n".encode()) == [
        ["5*", "12*", "Total*", "5* (10.0)", "*7", "4*", "km2 surveyed", "3rd"]
    ]


@pytest.mark.parametrize("content", [b"", b" \r\n", b"\xef\xbb\xbf", "\n".encode("utf-16")])
def test_an_empty_scenario_file_is_called_empty(content):
    with pytest.raises(ValueError, match="This file is empty"):
        read_file(content)
