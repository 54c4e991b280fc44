"""Typing a model, and everything that must then carry it."""

import json
import random
import string
from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

from hantadash.scenario import model_of
from hantadash.web.replies.films import slider_stops
from hantadash.web.state.links import read_view
from tests.browser.access import serious_violations, spills, violations_in_the_dark
from tests.browser.downloads import downloaded
from tests.browser.dragging import WHOLE_FILM, Line

DECAY = 'a = 0.5 "<i>Decay</i>"\nb = 2\nx(0) = 8 "<b>Mice"\nx -> : a * b * x\ntime: days'
_STOPS = """(slider) => {
  const [stops, probe] = [[], slider.cloneNode()];
  for (probe.value = probe.min; stops.at(-1) !== Number(probe.value); probe.stepUp())
    stops.push(Number(probe.value));
  return stops;
}"""


def opened(dashboard, text=DECAY, **more):
    state = {"model": text, "tab": "model", "order": 1, "months": 1}
    return dashboard.open(urlencode(state | more)).page


def write(dashboard, text):
    dashboard.page.fill("#model-text", text)
    for _ in range(300):
        if model_of(read_view(dashboard.settle().link).scenario).text == text:
            return
    raise AssertionError("the text did not come into use")


def rate(dashboard):
    """Of the decay that is drawn."""
    end = dashboard.plot(
        "model_series", "plot._fullData.findLast((t) => t.name.includes('Mice')).y.at(-1)"
    )
    return pytest.approx(-np.log(end / 8), rel=1e-3)


def test_a_copy_keeps_the_run_and_the_controls_follow_the_model(dashboard):
    page = dashboard.open("model=basic&capacity=55&tab=model").page
    before = dashboard.plot("model_series", "plot._fullData[0].y.at(-1)")
    expect(page.locator("#model-text")).not_to_be_editable()
    page.get_by_role("button", name="Edit a copy").click()
    expect(page.locator("[id='input-p.capacity']")).to_have_value("55")
    expect(page.locator("#input-capacity")).to_be_hidden()
    expect(page.locator("#input-model")).to_have_value("~")
    after = dashboard.settle().plot("model_series", "plot._fullData[0].y.at(-1)")
    assert after == pytest.approx(before, rel=1e-4)
    write(dashboard, DECAY)
    expect(
        dashboard.panel("model_equations").locator("mjx-container svg [data-mml-node=mtr]")
    ).to_have_count(1)
    expect(page.locator("[data-name=months] .unit").first).to_have_text("days")
    expect(page.get_by_text("Changing environment")).to_be_hidden()
    expect(page.locator("#input-scheme [value^=nsfd]")).to_have_count(0)
    expect(page.locator("#shell :is(i:not(.symbol), b):text-matches('Decay|Mice')")).to_have_count(
        0
    )
    page.select_option("#input-model", "owls")
    page.wait_for_url("**preset=owls*")
    assert dashboard.settle().link["tab"] == "model"
    dashboard.choose("model", "basic")
    expect(page.locator("#input-scheme [value^=nsfd]")).to_have_count(2)
    expect(page.locator("[data-name^='p.']")).to_have_count(0)
    expect(page.locator("[data-name=months] .unit").first).to_have_text("months")


def test_a_fault_is_marked_and_no_typing_is_lost(dashboard):
    page, broken = opened(dashboard), DECAY.replace("b * x", "b x")
    line = Line(page)
    line.blocked = {"edit"}
    page.fill("#model-text", DECAY.replace("b = 2", "b = 9"))
    (late,) = line.wait_for("edit")
    line.blocked = set()
    page.fill("#model-text", broken)
    late.continue_()
    expect(page.locator("#model-said")).to_contain_text("The last good model is still running")
    expect(page.locator("#model-lines mark")).to_have_text("4")
    page.locator("[id='slider-p.a']").press("End")
    dashboard.press("Overview", role="tab")
    page.get_by_role("tab", name="its text has a fault").click()
    dashboard.settle()
    assert (page.input_value("#model-text"), rate(dashboard)) == (broken, 4)
    assert serious_violations(page) == []
    assert violations_in_the_dark(page) == []
    dashboard.choose("model", "basic")
    page.get_by_role("button", name="Bring back my text").click()
    expect(page.locator("#model-text")).to_have_value(broken)
    page.set_viewport_size({"width": 390, "height": 844})
    assert spills(page) == []


def test_values_survive_edits_and_undo_pins_reset_and_files_carry_the_model(dashboard):
    page, slower = opened(dashboard, **{"p.a": 1.5, "p.b": 3}), DECAY.replace("b = 2", "b = 1")
    dashboard.press("Pin")
    write(dashboard, slower)
    shown = [page.input_value(f"[id='input-p.{name}']") for name in "ab"]
    assert (shown, rate(dashboard)) == (["1.5", "1"], 1.5)
    dashboard.press("Undo")
    assert (page.input_value("#model-text"), rate(dashboard)) == (DECAY, 4.5)
    dashboard.press("Redo")
    dashboard.press("Export")
    report = downloaded(page, "HTML report").read_text()
    assert "b = 1\nx(0) = 8" in report
    assert "<polyline" in report
    assert "<i>" not in report
    page.keyboard.press("Escape")
    link = dashboard.link
    dashboard.press("Share")
    saved = downloaded(page, "Save scenario file")
    page.keyboard.press("Escape")
    dashboard.press("Overview", role="tab")
    dashboard.panel("compare").get_by_text("Load").click()
    assert read_view(dashboard.settle().link).scenario["b"] == 3
    dashboard.press("Reset")
    assert (list(dashboard.link), page.input_value("#model-text")) == (["model"], DECAY)
    dashboard.open().press("Share")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Open scenario file…").click()
    chooser.value.set_files(saved)
    expect(page.locator("#model-text")).to_have_value(slower)
    assert dashboard.settle().link == link


def test_a_model_too_long_for_a_link_survives_a_reload(dashboard):
    noise = "".join(random.Random(0).choices(string.ascii_letters + string.digits, k=9800))
    page, text = opened(dashboard), f"{DECAY}\n# {noise}"
    page.fill("#model-text", text)
    page.wait_for_url(lambda url: url.endswith("?"))
    page.reload()
    expect(page.locator("#model-text")).to_have_value(text)
    assert (
        json.loads(downloaded(page, "Save it as a file").read_text())["scenario"]["model"] == text
    )


def test_sliders_stop_where_their_films_do(dashboard):
    ranges = ["1/3, pi", "-1e-9, 7e-9", "1e6, 1e6 + 0.01", "0, 1e12", "-0.777, 0.001", "0, 1e-90"]
    text = DECAY + "".join(f"\nk{n} = 0 in [{ends}]" for n, ends in enumerate(ranges))
    page, scenario = opened(dashboard, text), read_view({"model": text}).scenario
    for n in range(len(ranges)):
        stops = page.locator(f"[id='slider-p.k{n}']").evaluate(_STOPS)
        assert tuple(stops) == slider_stops(scenario, f"k{n}"), ranges[n]


def test_the_diagram_follows_a_slider_and_the_time_without_the_server(dashboard):
    page, diagram = opened(dashboard), dashboard.panel("flows").locator(".diagram")
    slider = page.locator("[id='slider-p.a']")
    slider.focus()
    assert slider.evaluate(WHOLE_FILM)
    line = Line(page)
    line.blocked = {"frame"}
    slider.press("End")
    expect(diagram).to_contain_text("x = 0.14")  # 8 exp(-4)
    (held,), line.blocked = line.wait_for("frame"), set()
    held.continue_()
    dashboard.settle()
    line.blocked, line.waiting = {"frame"}, []
    page.locator(".moment input").press("Home")
    expect(diagram).to_contain_text("x = 8")
    (held,), line.blocked = line.wait_for("frame"), set()
    held.continue_()
    assert dashboard.settle().link["flow_month"] == "0"


def test_a_costly_verdict_says_that_it_is_coming_and_then_comes(dashboard):
    line = Line(dashboard.open().page)
    line.blocked = {"verdict"}
    opened(dashboard, scheme="pece", step=1e-6, tab="lessons")
    expect(dashboard.verdict).to_contain_text("Working out the long run")
    (held,), line.blocked = line.wait_for("verdict"), set()
    held.continue_()
    expect(dashboard.verdict).to_contain_text("comes to rest at zero")
