"""Seeded random compartment models, and the false claims that Hantadash makes of one.

The truth comes from the text alone, through Python's own arithmetic and scipy's solver.
"""

import re

import numpy as np
from scipy.integrate import solve_ivp

import hantadash as hd
from hantadash.analysis.long_run.outlook import outlook
from hantadash.words.verdict import verdict
from tests.helpers import textbook


def random_model(seed):
    """In the style of `textbook.CASES`."""
    rng = np.random.default_rng([22, seed])

    def rate(low, high):
        return f"{np.exp(rng.uniform(np.log(low), np.log(high))):.3g}"

    def maybe(chance=0.5):
        return rng.random() < chance

    sick = [*["E"] * maybe(), "I", *["A"] * maybe(0.3)]
    hosts = ["S", *["V"] * maybe(0.3), *sick, "R"]
    force = f"{rate(0.08, 1.5)}*(I{'+0.5*A' * ('A' in sick)})/{'N' if maybe() else 'n'}"
    starts = {"S": 0.79, "V": 0.2, "I": 0.01, "R": 0.1 * maybe(0.3)}
    lines = [f"{state}(0)={starts.get(state, 0)}*n" for state in hosts]
    lines += [f"N={'+'.join(hosts)}", f"S->{sick[0]}: {force}*S", f"I->R: {rate(0.1, 0.6)}*I"]
    lines += [f"E->I: {rate(0.1, 1)}*E"] * ("E" in sick)
    lines += [f"I->A: {rate(0.02, 0.3)}*I", f"A->R: {rate(0.1, 0.5)}*A"] * ("A" in sick)
    lines += [f"V->{sick[0]}: 0.3*{force}*V"] * ("V" in hosts)
    lines += [f"R->S: {rate(0.02, 0.2)}*R"] * maybe(0.3)
    if births := rng.choice(["", "cancel", "arrive"]):
        death, passed = rate(0.02, 0.1), maybe(0.3)
        lines += [f"{state}->: {death}*{state}" for state in hosts]
        lines += [f"->S: {death}*{'N' if births == 'cancel' else 'n'}"]
        lines += [f"->I: 0.5*{death}*I"] * (passed and births == "arrive")
        lines += [f"R->I: {rate(0.005, 0.05)}*R"] * maybe(0.2)
        lines += [f"S->V: {rate(0.01, 0.1)}*S"] * ("V" in hosts)
    listed = [state for state in sick if state != "E" or maybe(0.7)]
    return "; ".join([*lines, f"infected: {', '.join(listed)}"])


def _field(text):
    states, flows = textbook.states_of(text), textbook.flows_of(text)
    rates = compile(f"[{', '.join(rate for *_, rate in flows)}]", "rates", "eval")
    moves = np.array([[(s == to) - (s == of) for of, to, _ in flows] for s in states])
    return lambda _, u: moves @ eval(rates, dict(zip(states, u, strict=True)) | {"N": sum(u)})


def _run(field, start, until):
    return solve_ivp(field, (0, until), start, "LSODA", rtol=1e-9, atol=1e-14).y[:, -1]


def _growth_of_a_little_infection(text, start, field):
    states = textbook.states_of(text)
    sick = [at for at, s in enumerate(states) if s in "EIA" or (s == "R" and "R->I" in text)]
    healthy = start * [at not in sick for at in range(len(states))]
    healthy[0] += start[sick].sum()
    healthy = _run(field, healthy, 1e4)
    nudges = 1e-6 * np.eye(len(states))[sick]
    return np.linalg.eigvals([field(0, healthy + d)[sick] / 1e-6 for d in nudges]).real.max()


def _said(text):
    scenario = hd.Scenario(model=hd.Model.from_text(text), order=1)
    return verdict(scenario, outlook(scenario))


def faults(seed):
    """What is untrue of one model; and whether its verdict is undecided."""
    written = random_model(seed)
    text, wrong = textbook.sized(written, 1000), []
    scenario, field = hd.Scenario(model=hd.Model.from_text(text), order=1), _field(text)
    start = np.array([scenario[state] for state in scenario.model.states])
    r0, growth = hd.thresholds(scenario)["R0"], _growth_of_a_little_infection(text, start, field)
    if abs(growth) > 1e-5 and (r0 > 1) != (growth > 0):
        wrong.append(f"R0 is {r0}, but a little infection grows at {growth}")
    conserves = abs(field(0, start * np.linspace(1, 2, len(start)) + 7).sum()) < 1e-9
    for point in hd.equilibria(scenario):
        if abs(field(0, point.state)).max() > 1e-6:
            wrong.append(f"{point.state} is not at rest")
        if conserves and abs(point.state.sum() / start.sum() - 1) > 1e-8:
            wrong.append(f"{point.state} does not keep the total of {start.sum()}")
    found, end, usual = outlook(scenario), _run(field, start, 1e6), _said(text)
    if found.label in found.ends and abs(end - found.ends[found.label]).max() > 0.05:
        wrong.append(f"it ends at {end}, and not at {found.ends[found.label]}")
    if found.infection not in (None, end[scenario.model.states.index("I")] > 1e-6):
        wrong.append(f"{usual.headline} But it ends at {end}")
    others = {
        "renamed": textbook.renamed(text),
        "shuffled": textbook.shuffled(text, seed),
        "a counter": textbook.with_counter(text),
        "a tally": textbook.with_deaths(text),
        "equations": textbook.as_equations(text),
        "scaled": textbook.sized(written, 1e6),
    }
    for way, other in others.items():
        # A larger population has other numbers.
        numbers = ":.*" if way == "scaled" else "^$"
        pair = [(re.sub(numbers, "", v.headline), v.r0, v.tone) for v in (usual, _said(other))]
        if pair[0] != pair[1]:
            wrong.append(f"{way}: {pair[1]}, against {pair[0]}")
    return wrong, usual.tone == "undecided"
