import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hantadash as hd
from hantadash.inputs import Choice, Number, split_query
from hantadash.web.panels.registry import SETTINGS
from hantadash.web.state.links import query_of, read_view, salvage
from hantadash.web.state.pins import ScenarioText
from hantadash.web.state.scenario_file import read_file, write_file
from hantadash.web.state.settings import Several, Span, Starts, Switch, Text
from tests.samples import random_scenario

FIXTURES = Path(__file__).parents[1] / "fixtures"
scenarios = st.integers(0, 10**6).map(lambda seed: random_scenario(seed, 0.3))


def values_of(spec):
    sizes = st.floats(0, 1e6)
    return {
        Switch: lambda: st.booleans(),
        Choice: lambda: st.sampled_from(list(spec.options)),
        Several: lambda: st.lists(st.sampled_from(list(spec.options))),
        Number: lambda: (
            st.integers(spec.low, spec.high) if spec.whole else st.floats(spec.low, spec.high)
        ),
        Span: lambda: st.lists(sizes, min_size=2, max_size=2, unique=True).map(sorted),
        Starts: lambda: st.lists(st.tuples(*[sizes] * 5), max_size=3),
        ScenarioText: lambda: scenarios,
        Text: lambda: st.text(st.characters(categories=["L", "N", "P", "S"]), max_size=40),
    }[Choice if isinstance(spec, Choice) else type(spec)]().map(spec.write)


views = st.builds(
    lambda scenario, chosen: read_view(vars(scenario) | chosen),
    scenarios,
    st.fixed_dictionaries({}, optional={name: values_of(spec) for name, spec in SETTINGS.items()}),
)


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(views)
def test_links_and_files_give_back_the_whole_view(view):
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
