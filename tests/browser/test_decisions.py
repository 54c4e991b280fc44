from playwright.sync_api import expect

from tests.helpers.samples import SPILLOVER_PAPER


def test_the_papers_control_problem_beside_its_published_answer(dashboard):
    page = dashboard.open("tab=control&months=5").page
    dashboard.press("Compare with Yusof & Farayola")
    expect(dashboard.panel("schedules")).to_contain_text("J = 11.13")
    expect(dashboard.panel("schedules")).to_contain_text("As published it costs 34.99")
    expect(dashboard.panel("strategies").locator("tbody tr")).to_have_count(9)
    dashboard.type("effort_harvest", "0")
    expect(dashboard.panel("cost_parts")).to_contain_text("above the optimum")
    dashboard.type("cost_harvest", "0")
    expect(page.locator("#fault-cost_harvest")).to_contain_text("must be a number from 1e-06")
    for name in ("Vaccination", "Harvest", "Competitor protection"):
        dashboard.press(name)
    expect(dashboard.panel("schedules")).to_contain_text("No control is chosen")


def test_sliders_stay_live_during_a_long_analysis(dashboard):
    page = dashboard.open(SPILLOVER_PAPER.to_query() + "&tab=sensitivity").page
    expect(dashboard.panel("indices")).to_contain_text("Harvest matters most")
    page.select_option("#input-samples", "16384")
    page.fill("#input-order", "0.3")
    page.press("#input-order", "Enter")
    expect(dashboard.panel("indices").get_by_role("progressbar")).to_be_visible()
    page.fill("#input-capacity", "10")
    page.press("#input-capacity", "Enter")
    expect(dashboard.verdict).to_contain_text("The infection dies out")
    dashboard.panel("indices").get_by_role("button", name="Cancel").click()
    expect(dashboard.panel("fan")).to_contain_text("Cancelled. This is not up to date.")
