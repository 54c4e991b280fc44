import sys
from pathlib import Path

from playwright.sync_api import expect

from tests.helpers.calling import ROUTE
from tests.helpers.serving import served, wait_until


def test_added_callbacks_follow_the_settled_view_and_none_fires_idly(context, fresh_cache):
    command = [sys.executable, "-m", "tests.deployment.extended"]
    with (
        served(command, env=fresh_cache(), cwd=Path(__file__).parents[2]) as server,
        context.new_page() as page,
    ):
        calls, errors = [], []
        page.on("request", lambda r: ROUTE in r.url and calls.append(r.post_data_json))
        page.on("console", lambda m: m.type == "error" and errors.append(m.text))
        page.goto(server.url + "?capacity=77")
        expect(page.locator("#echo")).to_have_text("K = 77")
        expect(page.get_by_text("Row 1", exact=True)).to_be_attached()
        height = "document.querySelector('#graph .js-plotly-plot')?.data?.[0]?.y[0]"
        wait_until(lambda: page.evaluate(height) == 77, 60)

        ours = [call for call in calls if call["output"].endswith("-reply.data")]
        assert all(call["inputs"][0].get("value") for call in ours)
        asked = [call["output"] for call in ours if call["output"] != "panels-reply.data"]
        assert asked == ["open-reply.data", "frame-reply.data"]

        slider = page.locator("#slider-capacity")
        for _ in range(3):
            slider.press("ArrowRight")
        expect(page.locator("#echo")).to_have_text("K = 80")
        wait_until(lambda: page.evaluate(height) == 80)
        assert errors == []
