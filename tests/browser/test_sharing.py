import json
import struct
from urllib.parse import urlencode
from xml.etree import ElementTree

from playwright.sync_api import expect

from hantadash.scenario import NUMBERS
from tests.browser.downloads import downloaded
from tests.helpers.serving import free_port, served

VIEW = "order=0.8&pin1=order%3D0.5&pin1_name=%3Ci%3Eold%3C/i%3E"


def test_share_gives_a_link_a_code_an_embed_and_a_file(dashboard, spare_dashboard):
    page, link = dashboard.open(VIEW).page, dashboard.link
    dashboard.press("Share")
    expect(page.get_by_alt_text("QR code of the link")).to_be_visible()
    expect(page.locator("#only-here")).to_contain_text("--host 0.0.0.0")
    assert page.input_value("#share-link") == page.url
    embed, saved = page.input_value("#share-embed"), downloaded(page, "Save scenario file")
    dashboard.load().press("Share")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Open scenario file…").click()
    chooser.value.set_files(saved)
    expect(page.locator("#input-order")).to_have_value("0.8")
    assert dashboard.settle().link == link
    host = spare_dashboard.page
    host.goto(dashboard.url + "healthz")
    host.set_content(embed)
    inside = host.frame_locator("iframe")
    expect(inside.locator("#verdict")).to_contain_text("Infection persists")
    expect(inside.locator("#sidebar")).to_be_hidden()


def test_exports_are_light_figures_and_a_report_that_stands_alone(dashboard, tmp_path):
    page = dashboard.open(VIEW).page
    dashboard.press("Theme")
    assert dashboard.plot("series", "plot.layout.paper_bgcolor") == "#19212c"
    dashboard.press("Export")
    drawing = ElementTree.parse(downloaded(page, "SVG of Time series")).getroot()
    assert {"Infected", "<i>old</i>"} <= set(drawing.itertext())
    assert "rgb(255, 255, 255)" in drawing[0].get("style")
    png = downloaded(page, "PNG of What is stable over (α, ε)").read_bytes()
    assert struct.unpack(">II", png[16:24]) == (2700, 1680)
    assert downloaded(page, "CSV of Phase").read_text().count("\n") > 900
    assert "order=0.8" in downloaded(page, "Python script").read_text()
    (tmp_path / "report.html").write_bytes(downloaded(page, "HTML report").read_bytes())
    page.evaluate("localStorage.clear()")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("img[src^='data:']")).to_have_count(4)
    expect(page.locator("script, i")).to_have_count(0)
    expect(page.locator("body")).to_contain_text("<i>old</i>")


def test_the_page_says_when_the_server_is_away_and_recovers(spare_dashboard, fresh_cache):
    dashboard, port, page = spare_dashboard, free_port(), spare_dashboard.page
    with served(port=port, env=fresh_cache()) as server:
        dashboard.url = server.url
        dashboard.load()
    page.fill("#input-capacity", "10")
    page.press("#input-capacity", "Enter")
    expect(page.locator("#offline")).to_contain_text("The server is not answering")
    with served(port=port, env=fresh_cache()):
        expect(dashboard.settle().verdict).to_contain_text("The infection dies out")
        expect(page.locator("#offline")).to_be_empty()
        page.goto("about:blank")
    dashboard.forgive_lost_connections()


def test_hover_shows_a_long_pin_name_whole(dashboard):
    name = "Mice & <owls> at 5% of K"
    page = dashboard.open(urlencode({"pin1": "capacity=80", "pin1_name": name})).page
    dashboard.plot("series", "Plotly.Fx.hover(plot, [{ curveNumber: 1, pointNumber: 50 }])")
    expect(page.locator(".hovertext .name")).to_have_text(name, timeout=5000)


def test_a_view_too_long_for_a_link_survives_a_reload_and_offers_its_file(dashboard):
    digits = {
        name: spec.default * 0.9876543210987 or 1.2345678901234e-5 for name, spec in NUMBERS.items()
    }
    pin = urlencode(digits | {"model": "spillover", "order": 1})
    state = {"order": "0.8", "starts": "*".join(["1_2_3_4_5"] * 2)}
    for slot in range(1, 7):
        state |= {f"pin{slot}": pin, f"pin{slot}_name": "🐭" * 40}
    page = dashboard.open().page
    page.evaluate(
        "async (query) => (await import('./assets/js/session.js')).openLink(query)",
        urlencode(state),
    )
    page.wait_for_url("**order=0.8*")
    assert len(page.url) <= 8190
    page.reload()
    expect(page.locator("#too-long")).to_be_visible()
    page.click("#tab-model")
    page.wait_for_function("() => history.state.includes('tab=model')")
    page.go_back()
    expect(page.locator("#page-overview")).to_be_visible()
    saved = json.loads(downloaded(page, "Save it as a file").read_text())
    assert state.keys() <= {"order", *saved["view"]}
    page.get_by_role("button", name="Share", exact=True).click()
    expect(page.locator("#share-status")).to_contain_text("Save the scenario file")
    expect(page.locator("#share-link")).to_be_hidden()
    address = page.url
    page.goto("about:blank")
    assert dashboard.load(address.partition("?")[2]).link["order"] == "0.8"
    expect(page.locator("#too-long")).to_be_hidden()
