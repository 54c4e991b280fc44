"""Each step's right choice, worked out again from the solver."""

import pytest

import hantadash as hd
from hantadash.analysis.long_run.outlook import outlook
from hantadash.analysis.spatial.habitat import painted_habitat
from hantadash.outcomes import CYCLING
from hantadash.scenario import inputs_for
from hantadash.teaching.facts import Facts
from hantadash.teaching.lessons import LESSONS
from hantadash.teaching.presets import PRESETS, scenario_of
from hantadash.web.panels.lessons.guide import GUIDE
from hantadash.web.state.links import salvage
from tests.teaching.expected import STEPS


class Measured:
    """A lesson's facts as numbers."""

    def __init__(self, values):
        self.scenario = scenario_of(values)
        self._facts = Facts(self.scenario, painted_habitat(self.scenario, values))

    def __getattr__(self, name):
        if name == "fate":
            return outlook(self.scenario).label
        if name == "status":
            return hd.simulate(self.scenario).status
        return float(getattr(self._facts, name).replace("none", "0").rstrip("%").strip())


def only_infected(b, a, sign):
    return a.rest_susceptible == b.rest_susceptible and sign * (a.rest_infected - b.rest_infected)


# For each step, a choice and what must be true, before and after the move, for it to be right.
CHECKS = {
    "threshold": (
        ("More infected", lambda b, a: only_infected(b, a, 1) > 0),
        ("Yes", lambda b, a: a.rest_infected == 0 < a.rest_susceptible),
        ("To half", lambda b, a: a.critical_capacity == b.critical_capacity / 2),
    ),
    "memory": (
        ("The same place", lambda b, a: (a.fate, a.rest_infected) == (b.fate, b.rest_infected)),
        ("More slowly", lambda b, a: a.rest_infected == 0 < b.final_infected < a.final_infected),
        ("Yes", lambda b, a: a.fate != b.fate),
    ),
    "dilution": (
        ("The infected", lambda b, a: only_infected(b, a, -1) > 0),
        ("Yes", lambda b, a: a.rest_infected == 0 < a.rest_susceptible),
        ("It returns", lambda b, a: b.rest_infected == 0 < a.rest_infected),
    ),
    "harvest": (
        ("Only the infected", lambda b, a: only_infected(b, a, -1) > 0),
        ("Yes", lambda b, a: a.rest_infected == 0 < a.rest_susceptible),
        ("No", lambda b, a: a.rest_susceptible == 0 < b.rest_susceptible),
    ),
    "two-fates": (
        ("Yes", lambda b, a: a.fate != b.fate),
        ("Yes", lambda b, a: b.rest_susceptible == 0 < a.rest_susceptible),
        ("No", lambda b, a: a.rest_susceptible == 0 < min(b.final_total, b.final_aliens)),
    ),
    "schemes": (
        ("Blow up", lambda b, a: (b.status, a.status) == ("ok", "diverged")),
        ("Yes", lambda b, a: a.status == "ok"),
        ("Higher", lambda b, a: a.peak_infected > 1.1 * b.peak_infected),
    ),
    "people": (
        ("No", lambda b, a: a.rest_infected_humans > 0),
        ("Yes", lambda b, a: a.rest_infected_humans == 0),
        None,  # it needs a whole plan
    ),
    "wet-year": (
        ("As it ends", lambda b, a: abs(a.peakmonth - a.boom_start - a.boom_months) <= 1),
        ("Far less", lambda b, a: a.peak_infected < b.peak_infected / 2),
        ("Most of it", lambda b, a: a.infected < a.peak_infected < b.peak_infected / 2),
    ),
    "odds": (
        ("Probably not", lambda b, a: a.gone > 50),
        ("Much safer", lambda b, a: a.gone < b.gone / 5),
        ("Less often", lambda b, a: a.gone < b.gone),
    ),
    "refuge": (
        ("No", lambda b, a: a.land_most < 50),
        ("Spreads, then retreats", lambda b, a: a.land_most > 2 * a.land_last > 0),
        ("No", lambda b, a: a.land_last == 0),
    ),
    "waves": (
        ("It falls behind", lambda b, a: a.land_infection < 0.8 * a.land_hosts),
        ("They delay it", lambda b, a: a.land_arrival > b.land_arrival > 0),
    ),
    "cycle": (
        ("It shrinks", lambda b, a: b.low_mice < a.low_mice < a.high_mice < b.high_mice),
        ("Yes", lambda b, a: b.fate == CYCLING != a.fate),
        ("No", lambda b, a: a.fate == CYCLING != b.fate),
    ),
    "own-model": (
        ("Yes", lambda b, a: a.rest_I == 0 < b.rest_I),
        ("Just as many", lambda b, a: a.rest_S == after("own-model", 1).rest_S),
        ("No", lambda b, a: b.rest_I == 0 < a.rest_I),
    ),
}


def after(key, number):
    return Measured(LESSONS[key].steps[number - 1].answered)


@pytest.mark.parametrize(("key", "number"), STEPS)
def test_the_right_choice_is_what_the_solver_finds(key, number):
    step = LESSONS[key].steps[number - 1]
    assert len(set(step.choices)) in (2, 3)
    assert step.right in step.choices
    if check := CHECKS[key][number - 1]:
        choice, holds = check
        assert step.right == choice
        assert holds(Measured(step.values), after(key, number))


@pytest.mark.parametrize("key", LESSONS)
def test_a_lesson_keeps_one_symbol_for_each_thing_that_it_moves(key):
    steps = LESSONS[key].steps
    for name in {step.moved for step in steps}:
        models = [step.before.model for step in steps if name in inputs_for(step.before.model)]
        assert len({inputs_for(model)[name].title(model) for model in models}) <= 1


@pytest.mark.parametrize(
    ("predicted", "told"),
    [(2, "“More infected”, and it held"), (1, "“More healthy”. Good try"), (0, "")],
)
def test_a_prediction_is_judged_only_with_the_explanation(predicted, told):
    link = [("lesson", "threshold"), ("predicted", predicted)]
    asked, explained = (
        str(GUIDE.draw(salvage(pairs)[0]).body) for pairs in (link, [*link, ("explained", 1)])
    )
    assert "You said" not in asked
    assert told in explained
    assert ("You said" in explained) == bool(told)


def test_a_presets_credit_is_a_sentence():
    credits = {key: preset.credit(changed=False) for key, preset in PRESETS.items()}
    assert credits["memory"] == "From Moustafa et al. 2022, Fig. 1."
    assert credits["wet-year"] == "From an example of our own."
    assert credits["owls"] == "From the gallery of models."
    assert credits["control-with-memory"] == "From our extension of Yusof & Farayola."
    assert credits["sobol-mice"] == "From the sensitivity analysis of Yusof & Farayola."
