from playwright.sync_api import expect


def test_the_note_on_a_fraction_of_a_mouse_leads_to_the_odds_and_they_roll_again(dashboard):
    dashboard.open("model=basic&order=1&capacity=25.5&months=24&runs=200")
    dashboard.press("See the odds")
    expect(dashboard.panel("gone")).to_contain_text("runs the virus is gone within 2 years")
    expect(dashboard.page.locator("#verdict-odds")).to_be_hidden()
    first = dashboard.curve("rolls", "Single runs")
    dashboard.press("Roll again")
    assert dashboard.link["seed"] == "2"
    assert (dashboard.curve("rolls", "Single runs") != first).any()
    dashboard.press("Undo")
    assert (dashboard.curve("rolls", "Single runs") == first).all()
