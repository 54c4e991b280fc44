from playwright.sync_api import expect

from tests.helpers.samples import BASIC_PAPER


def test_the_papers_table_marks_its_errors_and_a_cell_opens_its_run(dashboard):
    page = dashboard.open(BASIC_PAPER.to_query() + "&tab=schemes").page
    expect(page.get_by_role("button", name="unlike the paper")).to_have_count(4)
    expect(dashboard.panel("orders")).to_contain_text("Predictor–corrector, order 2.0")
    dashboard.type("step-schemes", "1")
    expect(dashboard.panel("scheme_series")).to_contain_text(
        "Broken: Predictor–corrector and θ explicit"
    )
    dashboard.press("θ explicit, step 10: diverges")
    expect(dashboard.panel("series")).to_contain_text("diverged at month")


def test_the_badge_warns_when_the_error_can_be_seen(dashboard):
    dashboard.open("scheme=theta-implicit&step=0.001")
    expect(dashboard.panel("series")).not_to_contain_class("warning")
    dashboard.open("scheme=theta-implicit&step=1")
    expect(dashboard.panel("series")).to_contain_text("large enough to see")
