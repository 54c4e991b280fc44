from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect


def upload(page, content):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Open a file…").click()
    chooser.value.set_files({"name": "traps.csv", "mimeType": "text/csv", "buffer": content})


def test_the_sample_can_be_fitted_applied_and_tested_for_memory(dashboard):
    page = dashboard.open("harvest=0.1&tab=data").page
    dashboard.press("Try the synthetic sample")
    expect(dashboard.panel("upload")).to_contain_text("68 times from January 2018")
    expect(dashboard.settle().panel("observed")).to_contain_text("2021")
    dashboard.press("Use the sample's model")
    assert (dashboard.link["model"], float(dashboard.link.get("harvest", 0))) == ("basic", 0)
    dashboard.press("Fit")
    expect(dashboard.panel("fit")).to_contain_text("Converged")
    expect(dashboard.panel("fit")).to_contain_text("True value")
    dashboard.press("Apply to the sliders")
    assert float(dashboard.link["order"]) == pytest.approx(0.8, abs=0.1)
    dashboard.press("Find out")
    expect(dashboard.panel("memory_test")).to_contain_text("Constant mean")
    expect(dashboard.panel("memory_test")).to_contain_text("leaves out 1")
    page.reload()
    expect(dashboard.settle().panel("upload")).to_contain_text("68 times from January 2018")


def test_it_asks_about_dates_and_keeps_earlier_data_through_a_bad_file(dashboard, context):
    page = dashboard.open("tab=data").page
    page.fill("#paste", "t\tA total\tB total\n0\t5\t50\n1\t6\t60\n2\t7\t70")
    page.select_option("#upload-site", "B")
    expect(page.locator("#upload-total")).to_have_value("B total")
    assert dashboard.settle().curve("observed", "All mice, observed").tolist() == [50, 60, 70]
    upload(page, b"\x00\x01\x02" * 99)
    expect(page.locator("#upload .fault")).to_contain_text("The earlier data stay")
    upload(page, b"date;mice\n01/02/2020;3\n01/03/2020;4\n")
    expect(page.locator("#upload .fault")).to_contain_text("day or the month first")
    page.select_option("#upload-day_first", "1")
    expect(dashboard.panel("upload")).to_contain_text("2 times from February 2020")
    dashboard.press("Fit")
    expect(dashboard.panel("fit")).to_contain_text("The data are too short")
    other = context.new_page()
    other.goto(page.url)
    expect(other.locator("[data-panel=observed]")).to_contain_text("Load data above first")
    other.close()


def test_a_question_is_answered_in_place_and_one_species_can_be_chosen(dashboard):
    page = dashboard.open("tab=data").page
    panel = dashboard.panel("upload")
    upload(page, b"t,species,AF,MG\n0,vole,3,1\n0,shrew,2,0\n1,vole,4,2\n1,shrew,1,5\n")
    expect(page.locator("#upload .fault")).to_contain_text(
        "No column of counts was found. Which column holds all mice?"
    )
    dashboard.press("AF", within="upload")
    expect(panel).to_contain_text("2 species were pooled. Choose one: shrew, vole.")
    page.select_option("#upload-species", "vole")
    expect(panel).to_contain_text(
        "Read 2 of 4 rows, species vole (time from “t”, all mice from “AF”): 2 times over 1 month, "
        "with in all 7 mice."
    )
    expect(panel).not_to_contain_text("were pooled")
    upload(page, b"date,weight,tag\n2020-01-05,20,7\n2020-01-05,22,8\n2020-02-05,19,9\n")
    dashboard.press("Each row is one animal")
    expect(panel).to_contain_text("Read 3 of 3 rows, summed by month")


def test_a_typed_models_column_is_matched_in_a_menu_that_the_link_keeps(dashboard):
    model = "r = 1\nu(0) = -1\nv(0) = 0\nu' = -r * u\nv' = u"
    page = dashboard.open(urlencode({"model": model, "tab": "data"})).page
    page.fill("#paste", "t,u,level\n0,-1,0\n1,-0.5,-0.75\n2,-0.25,-1")
    expect(dashboard.panel("observed")).to_contain_text("is named like “level”")
    expect(page.get_by_label("“u” is").locator("option:checked")).to_have_text("u")
    page.get_by_label("“level” is").select_option(label="v")
    expect(dashboard.panel("observed")).to_contain_text("v, model")
    assert dashboard.link["match"] == "level:v"
    page.reload()
    expect(page.get_by_label("“level” is").locator("option:checked")).to_have_text("v")
