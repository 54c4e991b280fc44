"""Synthetic counts, written in a random one of the layouts that field files have."""

import csv
import io
import random
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import openpyxl

SITE, SPECIES = "Wood", "deer mouse"
HEADINGS = {
    "date": ["date", "Date captured", "collectDate", "Trapping date", "Fecha", "Datum", "日期"],
    "year": ["year", "Year of capture", "Año", "Jahr", "Année", "年份"],
    "month": ["month", "Month of capture", "Mes", "Monat", "Mois", "月份"],
    "week": ["week", "Semana", "KW"],
    "season": ["season", "Trapping season", "Estación", "Saison"],
    "total": ["total", "No. trapped", "Mice caught", "Capturados", "Gefangen", "捕获数", "N"],
    "tested": ["tested", "No. tested", "Total tested", "Analizados", "Untersucht", "检测数"],
    "susceptible": ["negative", "No. seronegative", "Negativos", "Tested negative", "阴性数"],
    "infected": ["positive", "No. PCR positive", "Positivos", "Tested positive", "阳性数"],
    "result": ["result", "PCR", "Antibody status", "Resultado", "Ergebnis", "SNV"],
    "site_column": ["site", "siteID", "Trapping site", "Localidad", "Standort", "地点"],
    "species_column": ["species", "scientificName", "Rodent species", "Especie", "Art", "鼠种"],
}
CODES = [
    ("pos", "neg"), ("Positive*", "Negative"), ("+", "-"), ("1", "0"), ("Y", "N"),
    ("positivo", "negativo"), ("阳性", "阴性"),
]  # fmt: skip
DISTRACTIONS = {
    "S": range(40), "X": range(12), "Y": range(12), "Z": range(30), "tag": range(1900, 2100),
    "Age (months)": range(1, 14), "Weight (g)": range(12, 40), "Total length": range(120, 190),
    "Rainfall": range(200), "Ear tag no.": range(100, 999), "Trap": range(1, 100),
    "Breeding status": ["yes", "no"], "Recapture": ["0", "1"], "Observer": ["May", "Jan", "AB"],
    "Time": ["06:30", "07:15", "18:00"], "Moon": ["full", "new"], "Notes": ["", "", "wet traps"],
    "Date tested": ["2024-03-14", "2024-05-20"], "Days since rain": range(30),
}  # fmt: skip


class Catch(NamedTuple):
    positive: int
    negative: int
    untested: int


@dataclass
class Layout:
    rows: list[dict[str, object]]
    # The right reading.
    t: list[float]
    counts: dict[str, list[float]]
    options: dict[str, object] = field(default_factory=dict)
    content: bytes = b""


def _times(rng, by_month):
    """The cells of each time, and the months since the first."""
    kind = rng.choice(["date", "date", "month", "week", "season", "year", "t"])
    steps = sorted(rng.sample(range(16), rng.randint(3, 7)))
    if kind == "date":
        spelling = rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%y", "%b %Y", "%Y%m"])
        days = [date(2011 + step // 12, step % 12 + 1, 17) for step in steps]
        cells, months = [{"date": f"{day:{spelling}}"} for day in days], 1
    elif kind == "month":
        names = rng.choice([range(1, 13), [f"{date(2000, m, 1):%B}" for m in range(1, 13)]])
        cells, months = [{"year": 2011 + s // 12, "month": names[s % 12]} for s in steps], 1
    elif kind == "week":
        weeks = [2, 15, 28, 41]
        cells = [{"year": 2017 + s // 4, "week": weeks[s % 4]} for s in steps]
        days = [date.fromisocalendar(*cell.values(), 1) for cell in cells]
        days = [day.replace(day=1) if by_month else day for day in days]
        return cells, [(day - days[0]).days * 12 / 365.25 for day in days]
    elif kind == "season":
        names = ["spring", "autumn"]
        cells, months = [{"year": 2011 + s // 2, "season": names[s % 2]} for s in steps], 6
    else:
        first, months = (2001, 12) if kind == "year" else (0, 1)
        cells = [{kind: first + step} for step in steps]
    return cells, [months * (step - steps[0]) for step in steps]


def _animals(rng):
    positive, negative = rng.choice(CODES)
    untested = rng.choice(["", "NA", "-99", "not tested"])

    def rows(catch):
        codes = [positive] * catch.positive + [negative] * catch.negative
        codes += [untested] * catch.untested
        return [{"result": code} for code in rng.sample(codes, len(codes))]

    return rows


def _counted(form):
    def rows(catch):
        total, tested, positive = sum(catch), catch.positive + catch.negative, catch.positive
        return [
            {
                "plain": {"total": total, "infected": positive},
                "tested": {"total": total, "tested": tested, "infected": positive},
                "negatives": {"total": total, "susceptible": catch.negative, "infected": positive},
                "brackets": {"total": total, "infected": f"{positive} ({positive / total:.1%})"},
                "out of": {"total": total, "infected": f"{positive}/{tested}"},
                "sexes": {
                    "Total females": total // 2,
                    "Total males": total - total // 2,
                    "infected": positive,
                },
            }[form]
        ]

    return rows


def _survey(rng):
    form = rng.choice(
        ["animals"] * 3 + ["plain", "tested", "negatives", "brackets", "out of", "sexes"]
    )
    rows_of = _animals(rng) if form == "animals" else _counted(form)
    most_untested = 0 if form in ("plain", "brackets", "sexes") else 2
    sites = rng.choice([[None], [SITE, "Field", "Río"]])
    species = rng.choice([[None], [None], [SPECIES, "vole"]])
    pooled = rng.random() < 0.5
    times, t = _times(rng, by_month=form == "animals")
    layout = Layout([], t, {"total": [], "susceptible": [], "infected": []})
    for when in times:
        wanted = []
        for site in sites:
            for kind in species:
                catch = Catch(rng.randint(0, 4), rng.randint(1, 6), rng.randint(0, most_untested))
                groups = {"site_column": site, "species_column": kind}
                groups = {role: name for role, name in groups.items() if name}
                layout.rows += [when | groups | row for row in rows_of(catch)]
                if site == sites[0] and (pooled or kind == species[0]):
                    wanted.append(catch)
        whole = Catch(*map(sum, zip(*wanted, strict=True)))
        for name, value in zip(
            layout.counts, (sum(whole), whole.negative, whole.positive), strict=True
        ):
            layout.counts[name].append(value)
    if sites[0]:
        layout.options["site"] = SITE
    if species[0] and not pooled:
        layout.options["species"] = SPECIES
    return layout


def _has_more_than_a_year(row):
    return any(cell != "" for key, cell in row.items() if key != "year")


def _write_years_once(rows):
    last = None
    for row in rows:
        row["year"], last = "" if row["year"] == last else row["year"], row["year"]


def _saved(grid, rng):
    if rng.random() < 0.1:
        book, file = openpyxl.Workbook(), io.BytesIO()
        for row in grid:
            book.active.append([None if cell == "" else cell for cell in row])
        book.save(file)
        return file.getvalue()
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",;\t")).writerows(grid)
    return text.getvalue().encode()


def random_layout(seed):
    rng = random.Random(seed)
    layout = _survey(rng)
    rows = layout.rows
    # A row with only its year would become a blank line, which no reader could count.
    if "year" in rows[0] and rng.random() < 0.4 and all(map(_has_more_than_a_year, rows)):
        _write_years_once(rows)
    elif rng.random() < 0.2:
        rng.shuffle(rows)
    for heading in rng.sample(list(DISTRACTIONS), rng.randint(0, 4)):
        for row in rows:
            row[heading] = rng.choice(DISTRACTIONS[heading])
    keys = rng.sample(list(rows[0]), len(rows[0])) if rng.random() < 0.5 else list(rows[0])
    headings = {key: rng.choice(HEADINGS.get(key, [key])) for key in keys}
    grid = [[row[key] for key in keys] for row in rows]
    if rng.random() > 0.08:
        grid.insert(0, list(headings.values()))
        for role in ("total", "infected", "year", "site_column"):
            if role in headings and rng.random() < 0.15:
                layout.options[role] = headings[role]
    elif len({row.get(role) for row in rows for role in ("site_column", "species_column")}) > 1:
        grid.insert(0, list(headings.values()))  # nothing else could tell a site from a species
    if rng.random() < 0.15:
        grid.insert(0, ["Table 1. Synthetic captures"])
    layout.content = _saved(grid, rng)
    return layout
