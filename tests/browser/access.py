"""Checks that a page can be read and used by everyone."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

_SPILLS_OUT = """() => [document.documentElement, ...document.querySelectorAll(
  "#header, #sidebar, main, .page, .panel, .toolbar")]
  .filter((e) => e.scrollWidth > e.clientWidth + 1).map((e) => e.id || e.className)"""
# A change of theme or size has been drawn, and no fade is under way.
_STILL = """async () => {
  for (const _ of "abc") await new Promise(requestAnimationFrame);
  const ending = document.getAnimations().filter((a) => a.effect.getTiming().iterations < Infinity);
  await Promise.allSettled(ending.map((a) => a.finished));
}"""
_VIOLATIONS = """async (runOnly) =>
  (await axe.run({ resultTypes: ["violations"], ...(runOnly && { runOnly }) })).violations"""


def spills(page):
    page.evaluate(_STILL)
    return page.evaluate(_SPILLS_OUT)


def serious_violations(page, rules=None):
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    page.evaluate(_STILL)
    found = page.evaluate(_VIOLATIONS, rules)
    return [
        (v["id"], v["nodes"][0]["html"][:120])
        for v in found
        if v["impact"] in ("serious", "critical")
    ]


def violations_in_the_dark(page):
    """A theme changes only colours, and these are the rules that look at them."""
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    return serious_violations(page, ["color-contrast", "link-in-text-block"])
