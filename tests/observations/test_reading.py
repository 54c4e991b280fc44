import io
import zipfile
from datetime import date, datetime

import numpy as np
import pytest

import hantadash as hd
from tests.helpers.samples import field_file
from tests.observations.files import COUNTS, DAYS, table, workbook

NAN = float("nan")


def read(text, **options):
    return hd.read_observations(text.encode() if isinstance(text, str) else text, **options)


def assert_is_the_table(data):
    assert (data.start, data.t.tolist()) == (DAYS[0], [0, 1, 3, 4])
    assert data["total"].tolist() == [20, 16, 8.5, 1200]
    assert data["infected"] == pytest.approx([5, 0, NAN, 30], nan_ok=True)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"],
)
@pytest.mark.parametrize(
    ("separator", "mark"),
    [(",", "."), (",", ","), (";", ","), ("\t", "."), ("\t", ","), ("|", ".")],
)
def test_encodings_separators_and_decimal_marks(encoding, separator, mark):
    text = f"Piégeage, forêt nord\n\n{table(separator=separator, mark=mark)}\n".replace(
        "\n", "\r\n"
    )
    assert_is_the_table(read(text.encode(encoding)))


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y%m",
        "%Y%m%d",
        "%Y-%m",
        "%Y/%m/%d",
        "%m/%Y",
        "%m.%Y",
        "%b %Y",
        "%b-%y",
        "%d %B %Y",
        "%B %d, %Y",
        "%d-%b-%y",
        "%Y-%m-%dT08:30:00Z",
        "%Y-%m-%d 00:00:00",
        "%a, %d %b %Y",
        "%Y年%m月%d日",
    ],
)
@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_date_spellings_and_letter_cases(spelling, case):
    assert_is_the_table(read(case(table(lambda day: day.strftime(spelling)))))


def test_other_ways_to_give_the_time():
    assert_is_the_table(read(table(lambda day: str((day - date(1899, 12, 30)).days))))
    for month in ("%m", "%b"):
        assert_is_the_table(
            read(
                table(
                    lambda d, m=month: d.strftime(f"%Y,{m}"), ";", ("year,month", "N", "I")
                ).replace(";", ",")
            )
        )
    data = read("month,total\n7,3\n5,1\n5.5,2\n")
    assert (data.start, data.t.tolist(), data["total"].tolist()) == (None, [0, 0.5, 2], [1, 2, 3])


def test_where_day_and_month_could_swap_it_asks():
    text = table(lambda day: day.strftime("%d/%m/%Y"))
    with pytest.raises(ValueError, match="'01/11/2019' could have the day or the month first"):
        read(text)
    assert_is_the_table(read(text, day_first=True))
    assert read(text + "25/03/2020,1,1\n").t[:4].tolist() == [0, 1, 3, 4]
    assert read(text + "03/25/2020,1,1\n").start == date(2019, 1, 11)


def test_where_a_mark_could_mean_thousands_it_asks():
    with pytest.raises(ValueError, match=r"Row 3, total: '1\.200' could be thousands or a decimal"):
        read("t;total\n0;7\n1;1.200\n")
    assert read("t;total\n0;7\n1;1.200\n", decimal=",")["total"][1] == 1200
    assert read("t;total\n0;7,5\n1;1.200\n2;1 300\n")["total"].tolist() == [7.5, 1200, 1300]


@pytest.mark.parametrize(
    "text",
    [
        "t,susceptible,infected\n0,15,5\n1,9,1",
        "t,total,prevalence\n0,20,0.25\n1,10,0.1",
        "t,N,Prev\n0,20,25%\n1,10,10 %",
        "t,N,% infected\n0,20,25\n1,10,10",
        ("t,total,infected,trap nights\n0,40,10,2\n1,5,0.5,0.5"),
        "t,total,healthy\n0,20,15\n1,10,9",
    ],
)
def test_each_way_to_give_the_counts(text):
    data = read(text)
    assert np.array([data[name] for name in ("total", "susceptible", "infected")]) == pytest.approx(
        np.array([[20, 10], [15, 9], [5, 1]])
    )


def test_gaps_are_not_zeros_and_oddities_are_listed_by_row():
    data = read(
        "Trapping "
        "log\ntime,total,infected,competitor,effort\n3,9,1,4,1\n\n0,5,#DIV/0!,2,1\n1,NA,,,1\n"
        "2,4,7,0,1\n4,6,1,1,0\n5,few,2,1,1\nSum,24,11,8,5\n"
    )
    assert data.t.tolist() == [0, 2, 3, 5]
    assert data["infected"] == pytest.approx([NAN, NAN, 1, 2], nan_ok=True)
    assert data["aliens"].tolist() == [2, 0, 4, 1]
    rows = {note.split(":")[0]: note for note in data.notes}
    for row, words in {
        9: "no number",
        7: "more infected",
        10: "no readable time",
        6: "no counts",
        8: "zero or missing effort",
    }.items():
        assert words in rows.pop(f"Row {row}")
    assert not rows


def test_sites_side_by_side_or_in_a_column():
    wide = "t,A.MNA,A.MNI,B.MNA,B.MNI\n0,1,1,,\n1,2,1,30,3\n2,3,1,40,4\n"
    long = "site,t,total,infected\nA,0,1,1\nB,1,30,3\nA,1,2,1\nb,2,40,4\n"
    for data in (read(wide, site="b"), read(wide, total="b.mna"), read(long, site="B")):
        assert (data.t.tolist(), data["infected"].tolist()) == ([0, 1], [3, 4])
    with pytest.warns(UserWarning, match="Only the site A was read"):
        read(long)


def test_one_row_an_animal_is_summed_by_month():
    data = read(
        "id,date,result\n1,2020-01-03,pos\n2,2020-01-03,neg\n3,2020-01-28,\n4,2020-03-02,Negative\n"
    )
    assert [data.t.tolist(), data["total"].tolist(), data["infected"].tolist()] == [
        [0, 2],
        [3, 1],
        [1, 0],
    ]
    assert data.notes[0].startswith("Row 4: no test result")


def test_a_workbook_with_a_sheet_of_notes_and_real_dates():
    rows = [
        [datetime(d.year, d.month, d.day), n, "#N/A" if i == "NA" else i]
        for d, (n, i) in zip(DAYS, COUNTS, strict=True)
    ]
    content = workbook(
        Notes=[["Read me"]],
        North=[["Survey", 2019], [], ["Date", "Total", "Infected"], *rows],
        South=[["t", "N"], [0, 1]],
    )
    with pytest.warns(UserWarning, match="Only the sheet North"):
        assert_is_the_table(read(content))
    assert read(content, sheet="south")["total"].tolist() == [1]


def zip_of_zeros():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(101_000_000))
    return content.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"", "empty"),
        (lambda: b"0" * 10_000_001, "larger than 10 MB"),
        (lambda: b"t,n\n" + b"1,2\n" * 200_001, "more than 200,000 rows"),
        (zip_of_zeros, "more than 100 MB"),
        (lambda: b"PK\x03\x04 broken", "damaged"),
        (lambda: b"date,total,infected\n", "headings, but no rows"),
        (lambda: b"\x89PNG" + bytes(range(256)) * 9, "not a table"),
        (lambda: b"Hello.\n", "not a table"),
        (lambda: b"name,colour,size\nrex,red,big\n", "No column of times"),
        (lambda: b"date,rain,wind\n2020-01-01,3,4\n", "No column of counts"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_with_its_cause(make, message):
    with pytest.raises(ValueError, match=message):
        read(make())


def test_a_wrong_name_is_explained():
    with pytest.raises(
        ValueError, match="total: there is no column 'mice'. The columns are Date, Total"
    ):
        read(table(), total="mice")
    with pytest.raises(ValueError, match="Did you mean infected"):
        read(table(), infectd="Infected")


def real(name):
    return field_file(name) or pytest.skip(
        f"{name} is public field data that this repository does not hold"
    )


def test_the_montana_file():
    data = hd.read_observations(
        real("luis2018_montana_mna_mni.csv"), time="Session", total="GL.MNA", infected="GL.MNI"
    )
    assert (data.t.tolist(), data["total"].sum(), data["infected"].sum()) == (
        list(range(158)),
        2557,
        288,
    )


def test_the_portal_file():
    data = hd.read_observations(real("portal_timeseries.csv"))
    assert (data.t.tolist(), data.observed(), data.start) == (
        list(range(273)),
        ["total"],
        date(1992, 3, 15),
    )


def test_the_per_capture_file_is_read_but_too_short_to_fit():
    data = hd.read_observations(real("williams2021_ukraine_per_capture.csv"))
    assert (data.t.tolist(), data["total"].sum(), data["infected"].sum()) == ([0, 1], 424, 80)
    with pytest.raises(ValueError, match="too short: they have 2 time points"):
        hd.fit(hd.Scenario(), data, ["capacity"])
