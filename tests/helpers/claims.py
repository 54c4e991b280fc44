"""Check the page's sentences about a scenario against long independent runs."""

import re

import numpy as np

from hantadash import Scenario
from hantadash.analysis.long_run.outlook import outlook
from hantadash.analysis.long_run.remedies import remedies
from hantadash.language.built_in import PUBLISHED
from hantadash.scenario import NUMBERS, SCHEMES, names_in
from hantadash.web.view.drawn import judged_run
from hantadash.words.verdict import verdict
from tests.helpers import long_runs

NUMBER = r"(\d[\d.\u202f]*(?:e-?\d+)?)"


def on_the_stops(seed):
    """Values on the sliders' stops. Some scenarios are forced, and some on a threshold."""
    rng, values = np.random.default_rng(seed), {}

    def draw(name):
        low, high, step = NUMBERS[name].slider
        stop = rng.integers(round((high - low) / step) + 1)
        return rng.choice([low, high]) if rng.random() < 0.05 else round(low + step * stop, 6)

    for name in (*names_in("main", "rates", "people", "start"), "months"):
        # Mostly wild values would leave no mice, and so nothing to get wrong.
        values[name] = draw(name) if rng.random() < 0.5 else NUMBERS[name].default
    for name, options in (("model", PUBLISHED), ("infection_source", ("rodents", "humans"))):
        values[name] = str(rng.choice(list(options)))
    forcings = {
        0.3: ("harvest", "harvest_start", "harvest_months"),
        0.2: ("boom_factor", "boom_start", "boom_months"),
        0.15: ("season_amplitude", "season_peak"),
    }
    for chance, names in forcings.items():
        values |= {name: draw(name) for name in names} if rng.random() < chance else {}
    if rng.random() < 0.25:
        values["order"] = 1
    if rng.random() < 0.12:
        same = {"birth": 1, "alien_birth": 1, "death": 0.5, "alien_death": 0.5}
        edges = [
            same | {"alien_on_mice": 1, "mice_on_alien": 1, "harvest": 0, "alien_protection": 0},
            same | {"model": "basic", "capacity": 20, "transmission": 0.1, "harvest": 0},
            {"alien_on_mice": 2, "mice_on_alien": 0.5},
            {"birth": 1, "death": 1},
            {"infected": 0},
            {"transmission": 0},
        ]
        values |= edges[rng.integers(len(edges))]
    if rng.random() < 0.3:
        scheme = str(rng.choice([name for name in SCHEMES if name != "rk4"]))
        values |= {"scheme": scheme, "step": float(f"{10 ** rng.uniform(-2, 1.5):.2g}")}
    return Scenario(**values)


def read(pattern, text):
    found = re.search(pattern.replace("#", NUMBER), text)
    return found and [
        part if part.isalpha() else float(part.replace("\u202f", "")) for part in found.groups()
    ]


def _long_run(s, fineness):
    if s.season_amplitude:
        years, steps = {1: (120, 4), 4: (120, 16), 16: (1050, 2)}[fineness]
        if s.order == 1:  # there is no history to sum
            years, steps = 1200, 4 * fineness
        run = long_runs.through_seasons(s, years, steps)
        return run | {"fineness": fineness if s.order == 1 else min(fineness, 8)}
    return long_runs.to_rest(s, 400 * fineness)


def _ends(s, run):
    """Whether the infection goes. Under seasons, strong memory leaves only its trend to see."""
    y, t = run["infected"], run["t"]
    if not s.season_amplitude:
        return y[-1] < 0.01
    late, early = (y[(t > end - 12) & (t <= end)].mean() for end in (t[-1], t[-1] / 2))
    return late < 0.01 or late < early * 0.5 ** (s.order / 4)


def _wrong_time(s, run, words):
    """The stated time must be that of a level within 5% of one mouse, to two digits."""
    if any(never in words for never in ("as much as one", "more than one", "ever infected")):
        return run["infected"].max() > 1.05
    if not (found := read(r"after # (month|year)", words)):
        return run["infected"][run["t"] > 1000].max() < 0.95
    months = found[0] * (12 if found[1] == "year" else 1)
    if s.season_amplitude and months > run["t"][-1] / 2:
        return False
    if s.season_amplitude:  # near a threshold, the time is very sensitive to the step
        years = int(months / 6) + 22
        steps = run["fineness"] * max(2, 100 // years)
        run, finer = (long_runs.through_seasons(s, years, n) for n in (steps, 2 * steps))
        run["infected"] = finer["infected"][::2] ** 2 / (run["infected"] + 1e-300)  # Richardson
    t, y = run["t"], run["infected"]
    slack = 0.3 if s.season_amplitude else 0
    later = y[t > 1.12 * months + slack].max(initial=0)
    earlier = y[np.searchsorted(t, 0.88 * months - slack).clip(min=1) - 1 :].max()
    return later > 1.05 or earlier < 0.95


def _faults_of_verdict(s, said, run):
    t, y, headline, detail = run["t"], run["infected"], said["headline"], said["detail"]
    if said["tone"] == "clear":
        if not _ends(s, run):
            yield f"infected mice last: {y[-1]:.3g}"
        if _wrong_time(s, run, headline):
            yield "wrong time to fall below one mouse"
    elif found := read(r"# to # infected mice", headline):
        if "each year" in headline or s.order == 1:
            last = y[t > t[-1] - 12]
            if not np.allclose([last.min(), last.max()], found, rtol=0.1, atol=0.03 * last.max()):
                yield f"the range is {last.min():.3g} to {last.max():.3g}"
        elif said["tone"] == "infected" and y[t > t[-1] - 12].max() < 0.1 * found[1]:
            yield "the infection goes"
    elif (found := read(r"persists: #", headline)) and not np.isclose(y[-1], found[0], rtol=0.06):
        yield f"infected mice end at {y[-1]:.3g}"
    if (label := re.search(r"\((E\d)\)", detail)) and not s.season_amplitude:
        mice, aliens = label[1] not in ("E0", "E2"), label[1] in ("E2", "E4", "E5")
        if (run["total"][-1] > 0.01, run["aliens"][-1] > 0.01) != (mice, aliens):
            yield f"it ends with {run['total'][-1]:.3g} mice, {run['aliens'][-1]:.3g} competitors"
    lowest = y[np.maximum.accumulate(y) >= 1].min(initial=1)
    if said["tone"] == "infected" and lowest < 0.3 and "would be gone" not in detail:
        yield f"infected mice fall to {lowest:.1g}, unmentioned"
    if "infected mice fall" in detail and y.min() > 0.6:
        yield f"infected mice fall only to {y.min():.2g}"


def _confirmed(faults_at):
    """The yardstick is of first order, so a fault counts only if finer meshes find it too."""
    for fineness in (1, 4, 16):
        if not (faults := list(faults_at(fineness))):
            return []
    return faults


def _faults_of_remedy(s, remedy, fineness):
    run = _long_run(s, fineness)
    if not _ends(s, run):
        yield f"leaves {run['infected'][-1]:.3g} infected mice"
    when = f"after {remedy.below_one:f} month" if remedy.below_one > 1e-9 else "more than one"
    if np.isfinite(remedy.below_one) and _wrong_time(s, run, when):
        yield "wrong time"


def _faults_of_badge(s, judged, fineness):
    """At even times, where the line is read; two meshes give the yardstick's own doubt."""
    line, grid = judged.run, np.linspace(0, s.months, 201)
    jumps = [jump for jump in long_runs.changes(s) if jump < s.months]
    truths = []
    for count in (300 * fineness, 600 * fineness):
        graded = np.geomspace(1e-7, 1, count // 2)
        mesh = [np.linspace(0, s.months, count * 2 // 3 + 1), jumps]
        mesh += [jump + graded[:: len(jumps)] * (s.months - jump) for jump in jumps]
        t = np.unique(np.concatenate(mesh).round(10))
        run = long_runs.run(s, t)
        truths.append(np.array([np.interp(grid, t, run[name]) for name in line.names]))
    scale = max(run[name].max() for name in line.names) or 1
    drawn = np.array([np.interp(grid, line.t, column) for column in line.states.T])
    truth, doubt = 2 * truths[1] - truths[0], abs(truths[1] - truths[0]).max() / scale
    error = abs(drawn - truth).max() / scale
    percent, plain = read(r"Error #\u202f%", judged.badge), read(r"≈ #", judged.badge)
    stated = percent[0] / 100 if percent else plain[0] if plain else 1
    if error > 1.5 * stated + 2 * doubt + 1e-6:
        yield f"{judged.badge}, but it is off by {error:.2g}"


def remedies_by_name(s):
    return {option.name: option.found for option in remedies(s) if not option.endless}


def faults(s):
    """What is untrue in the verdict, the remedies and the badge; and the verdict's tone."""
    found = outlook(s)
    said = verdict(s, found)._asdict()
    wrong = _confirmed(lambda fineness: _faults_of_verdict(s, said, _long_run(s, fineness)))
    for name, remedy in remedies_by_name(s).items() if found.infection else ():
        if remedy:
            changed = s.replace(**{name: remedy.value})
            texts = _confirmed(lambda n, s=changed, r=remedy: _faults_of_remedy(s, r, n))
            wrong += [f"{name} = {remedy.value}: {text}" for text in texts]
    if (judged := judged_run(s)).run.status == "ok" and judged.run.error is not None:
        wrong += _confirmed(lambda fineness: _faults_of_badge(s, judged, fineness))
    return [f"{text} ({said['headline']} {said['detail']})" for text in wrong], said["tone"]
