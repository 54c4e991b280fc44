import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import hantadash as hd
from hantadash.analysis.spatial.habitat import Paint
from hantadash.inputs import Choice, Number, split_query
from hantadash.language.built_in import GALLERY, PUBLISHED
from hantadash.language.checks import MOST_STATES
from hantadash.scenario import NUMBERS, option_name, written
from hantadash.teaching.lessons import LESSONS
from hantadash.web.panels.data.matching import Matches
from hantadash.web.panels.registry import SETTINGS
from hantadash.web.panels.sensitivity.tab import Ranges
from hantadash.web.state.links import query_of, read_view, salvage
from hantadash.web.state.scenario_file import read_file, write_file
from hantadash.web.view.pins import ScenarioText
from hantadash.web.view.settings import Moment, Offered, Place, Several, Span, Starts, Switch, Text
from tests.helpers.samples import random_scenario
from tests.helpers.texts import LATENT

FIXTURES = Path(__file__).parents[2] / "fixtures"
# Its names are those of the page's own inputs and settings, or are not ASCII.
CLASHING = "theta = 2\ncapacity = 3\nβ = 1\ntab(0) = -1\ntab' = β * capacity - theta * tab"
TYPED = [*GALLERY.values(), *map(hd.Model.from_text, (PUBLISHED["basic"].text, LATENT, CLASHING))]


def numbers_of(spec):
    return st.integers(spec.low, spec.high) if spec.whole else st.floats(spec.low, spec.high)


def scenarios_of(model):
    specs = {"order": NUMBERS["order"], **model.inputs}
    values = st.fixed_dictionaries({}, optional={n: numbers_of(s) for n, s in specs.items()})
    return values.map(lambda chosen: hd.Scenario(model=model, **chosen))


published = st.integers(0, 10**6).map(lambda seed: random_scenario(seed, 0.3))
typed = st.sampled_from(TYPED).flatmap(scenarios_of)


def options_of(menu):
    """Of any model, since a choice outlives a change of model."""
    own = {option_name(model, name) for model in TYPED for name in menu.offered(model)}
    return st.sampled_from([*menu.options, *sorted(own - {*menu.options})])


def values_of(spec):
    sizes = st.floats(0, 1e6)
    words = st.text(st.characters(categories=["L", "N", "P", "S"]), max_size=40)
    outputs = st.sampled_from(["", *(name for model in TYPED for name in model.states)])
    own = [name for model in TYPED for name in model.inputs]
    span = st.lists(sizes, min_size=2, max_size=2, unique=True).map(sorted)
    start = st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=MOST_STATES)
    return {
        Switch: lambda: st.booleans(),
        Choice: lambda: st.sampled_from(list(spec.options)),
        Offered: lambda: st.just("") | options_of(spec),
        Several: lambda: st.none() | st.lists(options_of(spec)),
        Moment: lambda: st.none() | sizes,
        Matches: lambda: st.lists(st.tuples(words, outputs), max_size=4),
        Number: lambda: numbers_of(spec),
        Span: lambda: span,
        Ranges: lambda: st.lists(st.tuples(st.sampled_from(own), span), max_size=3),
        Starts: lambda: st.lists(start, max_size=3),
        ScenarioText: lambda: published | typed,
        Text: lambda: words,
        Paint: lambda: st.lists(st.sampled_from(["h6_10_20_14_22", "r0_0_127"])).map("*".join),
        Place: lambda: st.tuples(*[st.integers(0, spec.side - 1)] * 2),
    }[Choice if isinstance(spec, Choice) else type(spec)]().map(spec.write)


choices = st.fixed_dictionaries({}, optional={n: values_of(spec) for n, spec in SETTINGS.items()})


@pytest.mark.parametrize("scenarios", [published, typed], ids=["published", "typed"])
@settings(
    derandomize=True,
    max_examples=60,
    deadline=None,
    phases=[Phase.generate],  # shrinking a view takes minutes
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
@given(data=st.data())
def test_links_and_files_give_back_the_whole_view(scenarios, data):
    scenario = data.draw(scenarios)
    state = written(scenario) | data.draw(choices)
    if lesson := LESSONS.get(state.get("lesson")):  # a step beyond its last is reported
        state["lesson_step"] = data.draw(st.integers(1, len(lesson.steps)))
    view = read_view(state)
    assert view.scenario == scenario
    assert salvage(split_query(query_of(view))) == (view, [])
    assert read_file(write_file(view).encode()) == (view, [])


def test_version_one_still_opens_whole():
    from_link = salvage(split_query((FIXTURES / "version-1.link").read_text().strip()))
    view, ignored = read_file((FIXTURES / "version-1.json").read_bytes())
    assert from_link == (view, ignored) == (view, [])
    assert view.scenario == hd.Scenario(
        model="spillover", order=0.85, capacity=140, vaccination=0.25
    )
    assert (view["tab"], view["log"], view["map_x_range"]) == ("stability", True, (0.5, 1.5))
    assert view.pins == [("pin1", "Wet & wild", hd.Scenario(model="basic", order=0.5))]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_partly_bad_file_opens_with_what_is_good(visitor, encoding):
    document = {
        "format": "hantadash-scenario",
        "version": 2,
        "scenario": {"order": "0,5", "capacity": -1, "pets": 3},
        "view": {"tab": "basins", "pin1": "order=9"},
        "extra": [],
    }
    reply = visitor.upload("open", json.dumps(document).encode(encoding))
    assert reply["state"] == {"model": "logistic", "order": "0.5", "tab": "basins"}
    for word, sentence in zip(
        ["extra", "version", "capacity", "pets", "pin1"], reply["ignored"], strict=True
    ):
        assert word in sentence


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"{", "not JSON"),
        (b"[]", "no scenario file"),
        (b"\xff\x00\x81", "not JSON"),
        (b"[" * 50_000, "not JSON"),
    ],
)
def test_a_file_that_is_no_scenario_is_refused(visitor, content, message):
    assert message in visitor.upload("open", content)["error"]["message"]
