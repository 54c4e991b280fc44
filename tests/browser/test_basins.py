from playwright.sync_api import expect

BISTABLE = "alien_on_mice=1.3&mice_on_alien=1.3&tab=basins"


def test_a_single_attractor_offers_the_bistable_case_and_a_click_runs_a_start(dashboard):
    dashboard.open().press("Basins", "tab")
    expect(dashboard.panel("basins")).to_contain_text("single attractor")
    dashboard.press("Open a case with two fates")
    expect(dashboard.panel("basins")).to_contain_text("30\u202f% end in “Competitor alone (E2)”")
    width = dashboard.panel("basins").locator(".plot").bounding_box()["width"]
    assert abs(dashboard.plot("basins", "plot.layout.width") - width) < 2
    dashboard.click_plot("basins", 4, 4)
    expect(dashboard.verdict).to_contain_text(
        "50 competitors and no mice (E2). From some other starts"
    )
    assert dashboard.curve("basin_run", "Competitor")[-1] > 45


def test_a_coarse_picture_shows_with_progress_and_can_be_cancelled_then_sharpened(dashboard):
    def still_working(route):
        """Keeps the sharp picture waiting, however fast this computer is."""
        asked = route.request.post_data_json["inputs"][0]["value"]
        if asked["channel"] == "panels" and asked["panels"].get("basins"):
            working = {"basins": {"progress": 0.4, "stage": 1, "busy": False}}
            reply = {"channel": "panels", "id": asked["id"], "panels": working}
            route.fulfill(json={"multi": True, "response": {"panels-reply": {"data": reply}}})
        else:
            route.continue_()

    page = dashboard.open(BISTABLE).page
    page.route("**/_dash-update-component*", still_working)
    page.fill("#input-order", "0.55")
    page.press("#input-order", "Enter")
    expect(dashboard.panel("basins").get_by_role("progressbar")).to_have_attribute("value", "0.4")
    assert dashboard.plot("basins", "plot._fullData[0].z.length") == 25
    page.get_by_role("button", name="Cancel").click()
    expect(dashboard.panel("basins")).to_contain_text("Cancelled")
    page.unroute_all()
    dashboard.press("Run again")
    assert dashboard.plot("basins", "plot._fullData[0].z.length") == 200
