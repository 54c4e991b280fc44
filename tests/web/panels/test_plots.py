"""Strips, pins, and the ranges on which maps open."""

from itertools import pairwise

import pytest


@pytest.mark.parametrize(("more", "count"), [({}, 2), ({"boom_factor": "3"}, 3)])
def test_prevalence_has_a_strip_of_its_own_in_films_too(visitor, more, count):
    settled = visitor.content("series", log="1", **more)["figure"]["layout"]
    _, part = visitor.film("capacity", 0, "series", log="1", **more)
    filmed = part.at("series", 19)["figure"]["layout"]
    axes = sorted(key for key in settled if key.startswith("yaxis"))
    domains = [settled[axis]["domain"] for axis in axes]
    assert len(domains) == count
    assert all(below[1] < above[0] for below, above in pairwise(domains))
    assert [filmed[axis]["domain"] for axis in axes] == domains


@pytest.mark.parametrize("panel", ["series", "phase"])
def test_a_pin_is_a_pale_line_behind_the_others_and_wider(visitor, panel):
    traces = visitor.content(panel, pin1="order=0.9")["figure"]["data"]
    pins = [trace for trace in traces if trace.get("meta") == "pin"]
    live = next(trace for trace in traces if trace.get("name") in ("Infected", "Path"))
    assert traces.index(pins[-1]) < traces.index(live)
    assert all(pin["line"]["width"] > 2 * live["line"]["width"] for pin in pins)
    assert all(pin["opacity"] < 0.5 for pin in pins)


@pytest.mark.parametrize(
    ("state", "span"),
    [
        ({}, [0, 0.5]),
        ({"death": "0.85"}, [0, 0.25]),
        ({"birth": "2"}, [0, 1]),
        ({"harvest": "0.6"}, [0, 0.75]),
        ({"map_x_range": "0 to 0.9"}, [0, 0.9]),
        ({"map_y": "death"}, [0, 1]),
    ],
)
def test_a_map_ends_soon_after_the_harvest_that_ends_the_mice(visitor, state, span):
    figure = visitor.content("map", map_x="harvest", **state)["figure"]
    assert figure["layout"]["xaxis"]["range"] == span


def test_a_filmed_map_has_the_range_that_it_will_settle_on(visitor):
    _, part = visitor.film("death", 1, "harvest_map")
    ranges = []
    for stop in part.stops("harvest_map"):
        settled = visitor.content("harvest_map", death=str(stop / 100))["figure"]["layout"]
        ranges.append(part.at("harvest_map", stop)["figure"]["layout"]["xaxis"]["range"])
        assert ranges[-1] == settled["xaxis"]["range"]
    assert ranges[0] != ranges[-1]
