"""The last step of reading: from a plan to observations, with a note on every row left out."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import compress, pairwise

import numpy as np

from hantadash.arrays import Floats
from hantadash.inputs import Either, InputError, Message, about, quoted
from hantadash.observations import cells, headings
from hantadash.observations import times as dates
from hantadash.observations.columns.plan import NO_SPECIES, Plan, Rows, is_sum
from hantadash.observations.columns.table import column_fault
from hantadash.observations.data import COUNTS, Observations
from hantadash.observations.headings import COUNT_ROLES, TIME_ROLES, mentions
from hantadash.observations.summary import summary
from hantadash.observations.times import Moment

# Leaving out more rows than this is worth a warning.
_A_FEW = 3
_LISTED_STRETCHES = 40
# In place of a role, for a column that is read under its own heading and may be negative.
_AS_IT_STANDS = "file"
_TRAP = "trap trampa armadilha falle piege"


class Notes:
    def __init__(self, plan: Plan) -> None:
        self._numbers, self._rows = np.array([number for number, _ in plan.table.rows]), plan.rows
        self.sentences = list(plan.notes)
        # Those of the sentences that must not go unseen.
        self.warnings: list[str] = []

    def warn(self, sentence: str) -> None:
        self.sentences.append(sentence)
        self.warnings.append(sentence)

    def add(self, where: Rows, words: str, *, serious: bool = True) -> None:
        """Name the rows for which `where` holds, as in "Rows 2–9, 14"."""
        numbers = self._numbers[where & self._rows]
        if not numbers.size:
            return
        stretches = np.split(numbers, np.nonzero(np.diff(numbers) != 1)[0][:_LISTED_STRETCHES] + 1)
        named = [
            f"{s[0]}–{s[-1]}" if len(s) > 1 else str(s[0]) for s in stretches[:_LISTED_STRETCHES]
        ]
        more = f" and {len(stretches[-1]):,} more" if len(stretches) > _LISTED_STRETCHES else ""
        form = "Rows {rows}: {words}." if numbers.size > 1 else "Row {rows}: {words}."
        sentence = Message(form, rows=", ".join(named) + more, words=words)
        (self.warn if serious and numbers.size > _A_FEW else self.sentences.append)(sentence)


def _moments(plan: Plan, day_first: bool | None, notes: Notes) -> list[Moment]:
    parts = {
        role: plan.table.column(plan.columns[role]) for role in TIME_ROLES if plan.columns[role]
    }
    if "time" in parts:
        moments = dates.read_times(parts["time"], plan.columns["time"], day_first)
    else:
        moments = dates.read_calendar(parts)
    seasons = parts.get("season") or parts.get("time", [])[:20]
    if any(map(dates.season_month, seasons)):
        notes.sentences.append(dates.SEASON_CONVENTION)
        used = [
            m for m, kept in zip(moments, plan.rows, strict=True) if kept and isinstance(m, date)
        ]
        if any(a.year == b.year and a > b for a, b in pairwise(used)):
            notes.warn("The seasons were put in their northern order, which is not the file's.")
    if "season" in parts and not any(moments):
        cause = f"{quoted(parts['season'][0])} is not a season that has a usual month."
        advice = "Add a column of months, or set {} to read the years alone."
        python, page = advice.format('season to ""'), advice.format("Season to none")
        raise InputError("season", Either(f"season: {cause} {python}", f"{cause} {page}"))
    return moments


def _numbers(plan: Plan, role: str, heading: str, mark: str | None, notes: Notes) -> Floats:
    """Two rows: the numbers, and what each is out of. Either is NaN where the cell does not say."""
    table, column = plan.table, plan.table.column(heading)
    mark = mark or cells.decimal_mark(column)
    mark = mark or cells.decimal_mark(cell for _, row in table.rows[:2000] for cell in row)
    whole_first = role == "infected" and headings.puts_the_whole_first(heading)
    known: dict[object, tuple[float, float]] = {}
    for (number, _), cell, kept in zip(table.rows, column, plan.rows, strict=True):
        if kept and cell not in known:
            count, out_of = cells.split_count(cell)
            if whole_first and isinstance(count, float) and out_of >= 0:
                count, out_of = out_of, count
            known[cell] = cells.read_number(count, mark, f"Row {number}, {heading}"), out_of
    found = np.array([known.get(cell, (np.nan, np.nan)) for cell in column]).T
    filled = plan.rows & ~np.array([cells.is_gap(cell) for cell in column])
    unread = np.isnan(found[0]) & filled
    if unread.sum() > max(1, (filled & (found[0] != 0)).sum() / 2):
        example = quoted(column[unread.argmax()])
        raise column_fault(role, f"most cells of {heading}, such as {example}, are no counts.")
    notes.add(unread, f"{heading} is no number, and counts as not observed")
    if role == _AS_IT_STANDS:
        return found
    notes.add(found[0] < 0, f"{heading} is negative, and counts as not observed")
    return np.where(found[0] >= 0, found, np.nan)


def _as_fraction(plan: Plan, values: Floats, notes: Notes) -> Floats:
    heading = plan.columns["prevalence"]
    column = plan.table.column(plan.table.parts(heading)[0])
    marked = np.array([str(cells.split_count(cell)[0]).endswith("%") for cell in column])
    named = mentions(heading, "% percent percentage pct")
    above = int((values[~marked] > 1).sum())
    # One value above 1 among many fractions is a slip; otherwise they are percentages.
    by_size = above > 1 or (above == 1 and not ((values > 0) & (values < 1)).sum() > 2)
    if by_size and not named:
        notes.sentences.append(f"{heading} has values above 1, so it is read as a percentage.")
    return np.where(marked | named | by_size, values / 100, values)


def _read(plan: Plan, mark: str | None, notes: Notes) -> dict[str, Floats]:
    """The columns that there are."""
    read = {}
    for role in COUNT_ROLES:
        parts = plan.table.parts(plan.columns[role])
        if not parts or (role == "infected" and plan.results):
            continue
        read[role], out_of = np.sum([_numbers(plan, role, p, mark, notes) for p in parts], axis=0)
        if role == "infected" and np.isfinite(out_of).any():
            read.setdefault("tested", out_of)
    if "prevalence" in read:
        read["prevalence"] = _as_fraction(plan, read["prevalence"], notes)
    return read


def _quotient(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(top / np.where(bottom > 0, bottom, np.nan))


def _completed(read: dict[str, Floats], notes: Notes) -> dict[str, Floats]:
    """Work out the counts that have no column. A gap in a column that exists stays a gap."""
    known = dict(read)
    # The animals whose state is known: those tested, or else all.
    sample = known.get("tested", known.get("total"))
    if sample is None and "infected" in known and "susceptible" in known:
        sample = known["infected"] + known["susceptible"]
    elif sample is None and "prevalence" in known:
        share = known["prevalence"] if "infected" in known else 1 - known["prevalence"]
        sample = _quotient(known["infected" if "infected" in known else "susceptible"], share)
    if sample is None:
        return known
    known.setdefault("total", sample)
    if "infected" not in known and "prevalence" in known and "susceptible" not in known:
        known["infected"] = sample * known["prevalence"]
    for one, other in (("infected", "susceptible"), ("susceptible", "infected")):
        if one not in known and other in known:
            known[one] = sample - known[other]
    return known | _possible(known, notes) if "infected" in known else known


def _possible(known: dict[str, Floats], notes: Notes) -> dict[str, Floats]:
    """The susceptible and the infected, but for rows where they cannot be right."""
    parts = np.array([known["susceptible"], known["infected"]])
    limit = known["total"] * (1 + 1e-9)
    impossible = np.asarray(((parts < -1e-9) | (parts > limit)).any(axis=0))
    too_many = ~impossible & (parts.sum(axis=0) > limit)
    words = "more infected, or more susceptible, than in total; only the total is used"
    notes.add(impossible, words)
    notes.add(too_many, "susceptible and infected add up to more than the total")
    susceptible, infected = np.where(impossible, np.nan, parts)
    return {"susceptible": susceptible, "infected": infected}


def _lists_animals(plan: Plan) -> bool:
    """Whether no column counts the animals, so that the rows do."""
    counted = any(plan.columns[role] for role in ("tested", "susceptible", "infected"))
    return not plan.columns["total"] and (plan.results or (plan.per_animal and not counted))


def _animals(plan: Plan, notes: Notes) -> Floats:
    """One for each row, unless the file also lists the traps that caught nothing."""
    table, animals = plan.table, np.ones(len(plan.rows))
    for heading in table.headings:
        state = mentions(heading, _TRAP) and not mentions(heading, "note notes remarks comments")
        if state or heading == plan.columns["species_column"]:
            column = table.column(heading)
            held = {cell: cells.animals_in_trap(cell) for cell in set(column)}
            animals = animals * [held[cell] for cell in column]
    notes.add(animals == 0, "an empty trap; counted as no animal", serious=False)
    if heading := plan.columns["species_column"]:
        unnamed = np.array([cells.is_gap(cell) for cell in table.column(heading)])
        notes.add(unnamed & (animals > 0), "no species, yet counted as an animal")
    return animals


def _counts(plan: Plan, mark: str | None, notes: Notes) -> dict[str, Floats]:
    """Each of COUNTS and of the plan's series for every row, and the effort where there is one."""
    read = _read(plan, mark, notes)
    if _lists_animals(plan):
        if read.keys() & {"effort", "aliens"}:
            notes.sentences.append(
                "With one row for each animal, effort and competitor columns are not used."
            )
        read = {"total": _animals(plan, notes)}
    if plan.results:
        results = np.array(cells.read_results(plan.table.column(plan.columns["infected"])))
        words = "no test result; counted in the total, but as neither infected nor susceptible"
        notes.add(np.isnan(results) & (read["total"] > 0), words, serious=False)
        read |= {"infected": read["total"] * results, "susceptible": read["total"] * (1 - results)}
    else:
        read = _completed(read, notes)
    counts = {name: read.get(name, np.full(len(plan.rows), np.nan)) for name in COUNTS}
    for heading in plan.series or ():
        if heading != "effort":
            counts[heading] = _numbers(plan, _AS_IT_STANDS, heading, mark, notes)[0]
    return counts | {"effort": read["effort"]} if "effort" in read else counts


def _elapsed(moments: Sequence[Moment]) -> tuple[Floats, date | None]:
    if days := [moment for moment in moments if isinstance(moment, date)]:
        start = min(days)
        return np.array([dates.months_between(start, moment) for moment in days]), start
    t = np.array(moments, dtype=float)
    return t - t.min(), None


def _shared_effort(t: Floats, effort: Floats) -> Floats:
    """Rows of one day that all give one effort were caught in the same traps, and share it."""
    _, first, day = np.unique(t, return_index=True, return_inverse=True)
    same = np.bincount(day, effort != effort[first][day]) == 0
    return np.where(same[day], effort / np.bincount(day)[day], effort)


def _summed(t: Floats, counts: dict[str, Floats]) -> tuple[Floats, dict[str, Floats]]:
    """A sum with a gap in it is a gap, unless the row's animals simply went untested."""
    times, group = np.unique(t, return_inverse=True)
    untested = (
        np.isnan(counts["infected"])
        & np.isnan(counts["susceptible"])
        & np.isfinite(counts["total"])
    )
    some_tested = np.bincount(group, ~untested) > 0
    sums = {name: np.bincount(group, values).astype(float) for name, values in counts.items()}
    for name in ("infected", "susceptible"):
        sums[name] = np.where(
            some_tested, np.bincount(group, np.where(untested, 0, counts[name])), np.nan
        )
    return times, sums


def _is_of_people(plan: Plan) -> bool:
    used = [plan.columns[role] for role in headings.MOUSE_ROLES]
    people, animals = (
        any(mentions(name, words) for name in used) for words in (headings.PEOPLE, headings.ANIMALS)
    )
    return people and not animals and not plan.species.options


def _usable(
    plan: Plan, moments: Sequence[Moment], counts: dict[str, Floats], notes: Notes
) -> tuple[Rows, Rows]:
    """The rows that have a time and an effort, and those of them that have a count."""
    timed = np.array([moment is not None for moment in moments])
    counted = np.isfinite([values for name, values in counts.items() if name != "effort"]).any(
        axis=0
    )
    trapped = counts.get("effort", np.ones(len(moments))) > 0
    notes.add(~timed, "no readable time; left out")
    notes.add(timed & ~counted, "no counts; left out")
    notes.add(timed & counted & ~trapped, "zero or missing effort; left out")
    placed = plan.rows & timed & trapped
    if not (placed & counted).any():
        raise InputError(
            "file", " ".join(["No row has both a readable time and a count.", *notes.sentences])
        )
    return placed, placed & counted


def _month_of(moment: Moment) -> Moment:
    return moment.replace(day=1) if isinstance(moment, date) else moment and moment // 1


def _note_repeats(t: Floats, rows: Rows, notes: Notes) -> None:
    _, group, repeats = np.unique(t, return_inverse=True, return_counts=True)
    repeated = rows.copy()
    repeated[rows] = repeats[group] > 1
    how = Either("per_animal sums them", "“Each row is” can sum them by month")
    words = Message("a time occurs more than once; each is kept as an observation ({how})", how=how)
    notes.add(repeated, words)


def _note_pooling(plan: Plan, added_up: bool, notes: Notes) -> None:
    pooled = [name for name in plan.species.options if name != NO_SPECIES and not is_sum(name)]
    if len(pooled) > 1 and not plan.species.chosen:
        names = ", ".join(pooled[:40])
        words = "{count} species were pooled. Choose one{by}: {names}."
        notes.warn(Message(words, count=len(pooled), by=Either(" (species)"), names=names))
    elif added_up and not plan.per_animal:
        notes.sentences.append("Rows of one time are parts of one count, and were added up.")


def tally(
    plan: Plan, day_first: bool | None = None, decimal: str | None = None
) -> tuple[Observations, list[str]]:
    """The observations, and those of their notes that are warnings."""
    if decimal not in (None, ".", ","):
        raise about("decimal", f"must be . or , and not {quoted(decimal)}.")
    for question in plan.questions:
        raise InputError(question.name, question.message)
    notes = Notes(plan)
    moments, counts = _moments(plan, day_first, notes), _counts(plan, decimal, notes)
    placed, used = _usable(plan, moments, counts, notes)
    # A part without a count leaves its whole unknown, so it must take part in the sum.
    kept = placed if (plan.per_animal or plan.parted) and not _lists_animals(plan) else used
    when, counts = list(compress(moments, kept)), {n: values[kept] for n, values in counts.items()}
    t, start = _elapsed(when)
    if plan.per_animal or plan.parted:
        if "effort" in counts:
            counts["effort"] = _shared_effort(t, counts["effort"])
        if plan.per_animal:
            t, start = _elapsed([_month_of(moment) for moment in when])
        t, counts = _summed(t, counts)
    else:
        _note_repeats(t, kept, notes)
        rising = np.argsort(t, kind="stable")
        t, counts = t[rising], {name: values[rising] for name, values in counts.items()}
    effort = counts.pop("effort", np.ones(len(t)))
    _note_pooling(plan, len(t) < len(when), notes)
    of_people = _is_of_people(plan)
    if of_people and plan.series is None:
        notes.warn("These seem to be human cases. The mouse models do not describe them.")
    columns = {role: heading for role, heading in plan.columns.items() if heading}
    unitless = start is None and not dates.units_of(plan.columns["time"])
    data = Observations(
        t, counts, effort, start, notes.sentences, columns, of_people=of_people, unitless=unitless
    )
    return replace(data, summary=summary(plan, data, int(used.sum()))), notes.warnings
