import struct
from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.serving import free_port, served

VIEW = "order=0.8&pin1=order%3D0.5&pin1_name=%3Ci%3Eold%3C/i%3E"


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("button", name=name, exact=True).click()
    return download.value.path()


def test_share_gives_a_link_a_code_an_embed_and_a_file(dashboard):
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
    page.goto(dashboard.url + "healthz")
    page.set_content(embed)
    inside = page.frame_locator("iframe")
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


def test_the_page_says_when_the_server_is_away_and_recovers(dashboard, fresh_cache):
    port, page = free_port(), dashboard.page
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
