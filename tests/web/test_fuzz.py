"""Seeded nonsense for every callback, through the app itself. Nothing may give a 500, or hang.

Uploads are read in job processes, under their caps on time and memory. The rest has a deadline.
"""

import base64
import faulthandler
import json
import os
import random
from pathlib import Path
from urllib.parse import urlencode

import pytest

from hantadash.inputs import Choice, Number
from hantadash.language.built_in import GALLERY, PUBLISHED
from hantadash.observations.headings import ROLES
from hantadash.scenario import INPUTS, NUMBERS, OWN, own_inputs
from hantadash.web.asset_folder import assets_folder
from hantadash.web.callbacks import CHANNELS
from hantadash.web.panels.registry import MODEL_TAB, PANELS, SETTINGS
from hantadash.web.state.links import read_view
from tests.helpers.calling import ROUTE, callback_body, reply_in
from tests.helpers.serving import wait_until
from tests.observations.files import table, workbook

# A longer search: FUZZ_ROUNDS=100 pytest tests/web/test_fuzz.py
ROUNDS = range(int(os.environ.get("FUZZ_ROUNDS", "3")))
SPECS = {**INPUTS, **SETTINGS}
SLIDERS = [name for name, spec in NUMBERS.items() if spec.slider]
ODD = [
    "",
    " ",
    "-1",
    "0",
    "1e999",
    "1e-320",
    "nan",
    "0,5",
    "1,000",
    "٣",
    "\0",
    "<b>",
    "%",
    "a" * 5000,
    "1 to 2",
    "0 to 1e-300",
    "0 to 1e6",
    "usual",
    "model=x",
    "\U0001f42d",
]
JSON = [None, True, 0, -1, 1e308, 2**63, "x", [], {}, [[]], {"": 1}, [1, "a"]]
TEXTS = [model.text for model in (*PUBLISHED.values(), *GALLERY.values())]
TEXTS += ["x(0) = 1\nx' = x^2", "theta = 2\ntab(0) = -1\ntab' = log(tab) / theta", "y(0) = 0"]
SAMPLES = [
    (assets_folder() / "synthetic-sample.csv").read_bytes(),
    table().encode("utf-16"),
    workbook(A=[["t", "n"], [0, 1], [1, 2]]),
]


@pytest.fixture(autouse=True)
def deadline():
    faulthandler.dump_traceback_later(120, exit=True)
    yield
    faulthandler.cancel_dump_traceback_later()


def allowed_value(rng, spec):
    """Mostly at the very ends of what is allowed."""
    if isinstance(spec, Number):
        return repr(rng.choice([spec.low, spec.high, spec.default, rng.uniform(*spec.span)]))
    return (
        rng.choice(list(spec.options))
        if isinstance(spec, Choice)
        else rng.choice(["1", "", "1 to 2", "0 to 1e-9"])
    )


def random_pairs(rng, odd):
    names = rng.sample(list(INPUTS), rng.randint(0, 12)) + rng.sample(
        list(SETTINGS), rng.randint(0, 8)
    )
    return [
        (name, rng.choice(ODD) if rng.random() < odd else allowed_value(rng, SPECS[name]))
        for name in names
    ]


def mutated(rng, content):
    content = bytearray(content)
    for _ in range(rng.randint(1, 6)):
        at = rng.randrange(len(content) + 1)
        content[at : at + rng.choice([0, 1, 1, 20])] = rng.choice(
            [rng.randbytes(1), *(text.encode() for text in [*ODD, '"', "\n", ",", ";"])]
        )
    return bytes(content)


def send(visitor, content, statuses):
    response = visitor.http.post(ROUTE, data=content, content_type="application/json")
    assert response.status_code in statuses, content
    assert "The computation failed" not in response.text, content
    return response.json


def post(visitor, channel, **request):
    return reply_in(send(visitor, json.dumps(callback_body(channel, request)), [200]), channel)


def upload(visitor, channel, content, **request):
    return post(visitor, channel, file=base64.b64encode(content).decode(), **request)


@pytest.mark.parametrize("seed", ROUNDS)
def test_any_link_opens_and_draws(visitor, seed):
    rng = random.Random(seed)
    for _ in range(25):
        state = post(visitor, "open", query=urlencode(random_pairs(rng, 0.2)))["state"]
        assert "error" not in post(visitor, "frame", state=state, panels=dict.fromkeys(PANELS))
        for panel in rng.sample(
            [
                "map",
                "bifurcation",
                "equilibria",
                "thresholds",
                "remedies",
                "basins",
                "compare",
                "formulas",
                "sweep",
            ],
            2,
        ):
            post(visitor, "panels", state=state, panels={panel: 0})


@pytest.mark.parametrize("seed", ROUNDS)
def test_any_link_has_a_film_and_a_page_or_says_why_not(visitor, seed):
    rng = random.Random(seed)
    for turn in range(12):
        state = post(visitor, "open", query=urlencode(random_pairs(rng, 0.2)))["state"]
        own = [OWN + name for name in own_inputs(read_view(state).scenario.model)]
        asked = {"state": state, "slider": rng.choice(own or SLIDERS)}
        asked["panels"] = ["series", *rng.sample(list(PANELS), 3)]
        parts = [rng.choice([0, 0, 1, 4, 99])]
        assert "stride" in post(visitor, "film", parts=parts, urgent=True, **asked), asked
        if turn % 6 == 0:

            def page(asked=asked):
                reply = post(visitor, "export", kind="page", **asked)
                return "waiting" not in reply and reply

            assert wait_until(page, 90).keys() & {"saved", "error"}


@pytest.mark.parametrize("seed", ROUNDS)
def test_any_text_has_a_fault_or_runs_with_whatever_values_were_set(visitor, seed):
    rng, state = random.Random(seed), {"months": "20"}
    panels = ["series", "phase", *(panel.name for panel in MODEL_TAB.panels)]
    for _ in range(16):
        lines = rng.choice(TEXTS).split("\n")
        at = rng.randrange(len(lines))
        damaged = mutated(rng, lines[at].encode()).decode(errors="replace")
        lines[at] = rng.choice([lines[at], "", lines[at].replace("*", "/"), damaged])
        reply = post(visitor, "edit", state=state, text="\n".join(lines))
        if "fault" in reply:
            assert reply["fault"]["message"]
            continue
        asked = {"state": state | reply["changes"], "panels": dict.fromkeys(panels)}
        frame = post(visitor, "frame", **asked)
        state, own = frame["state"], list(frame["model"]["defaults"])
        assert post(visitor, "open", query=frame["query"])["state"] == state
        asked = {"state": state, "panels": panels}
        assert "stride" in post(visitor, "film", slider=rng.choice(own), parts=[0], **asked)
        assert "error" not in post(visitor, "verdict", **asked)
        odd = {rng.choice(own): rng.choice([*ODD, "1e12", "-3"]), "flow_month": rng.choice(ODD)}
        state = post(visitor, "open", query=urlencode(state | odd))["state"]
        assert "error" not in post(visitor, "frame", state=state, panels=dict.fromkeys(panels))


@pytest.mark.parametrize("seed", ROUNDS)
def test_any_envelope_is_answered(visitor, seed):
    rng = random.Random(seed)
    for _ in range(300):
        body = callback_body(rng.choice(CHANNELS), {})
        target = rng.choice([body, body["outputs"], body["inputs"][0]])
        target[rng.choice([*target, "state"])] = rng.choice([*JSON, *ODD])
        send(visitor, json.dumps(body), [200, 400, 404])


@pytest.mark.parametrize("seed", ROUNDS)
def test_any_request_body_is_answered(visitor, seed):
    rng = random.Random(seed)
    data = {name: [1, 2] for name in ("effort", "total", "susceptible", "infected", "aliens")} | {
        "t": [0, 1],
        "start": None,
    }
    for _ in range(150):
        body = {
            "state": dict(random_pairs(rng, 0.1)[:2]) | {rng.choice(list(SPECS)): rng.choice(JSON)}
            if rng.random() < 0.5
            else {},
            "panels": dict.fromkeys(rng.sample(list(PANELS), 3), rng.choice(JSON[:7])),
            "click": {
                "panel": rng.choice(list(PANELS)),
                "x": rng.choice(JSON[:7]),
                "y": rng.uniform(-9, 9),
            },
            "data": data | {rng.choice(list(data)): rng.choice([*JSON, [None, 1], [0, 0]])}
            if rng.random() < 0.5
            else data,
            "panel": "observed",
            "kind": rng.choice(["file", "script", "inputs", "csv", "page"]),
            "slider": rng.choice([*NUMBERS, *ODD[:3]]),
            "parts": [rng.choice([0, 1, *JSON[:7]])],
            "urgent": rng.random() < 0.5,
            "held": [rng.choice(JSON[:7]), 1],
            "file": rng.choice(ODD),
            "options": {rng.choice(ODD): rng.choice(JSON)},
            "id": 1,
            "link": rng.choice(ODD),
            "query": rng.choice(ODD),
            "text": rng.choice([*ODD, *TEXTS]),
            "described": rng.choice(ODD),
        }
        channel = rng.choice(CHANNELS)
        if channel in ("film", "export", "verdict"):
            body["panels"] = list(body["panels"])
        if channel == "open" and rng.random() < 0.5:
            del body["file"]
        body[rng.choice(list(body))] = rng.choice(JSON)
        content = json.dumps(callback_body(channel, body)).encode()
        if rng.random() < 0.2:
            send(visitor, mutated(rng, content), [200, 400, 404])
        else:
            send(visitor, content, [200] if isinstance(body["id"], int | None) else [400])


@pytest.mark.parametrize("seed", ROUNDS)
def test_any_scenario_file_or_upload_is_answered(visitor, seed):
    rng, saved = (
        random.Random(seed),
        (Path(__file__).parents[1] / "fixtures" / "version-1.json").read_bytes(),
    )
    for _ in range(40):
        document = json.loads(saved)
        document[rng.choice(["scenario", "view"])][rng.choice(list(SPECS))] = rng.choice(
            [*JSON, *ODD, "\ud800"]
        )
        content = json.dumps(document).encode()
        upload(visitor, "open", mutated(rng, content) if rng.random() < 0.5 else content)
        options = {
            rng.choice([*ROLES, "sheet", "site", "per_animal", "day_first", "decimal"]): rng.choice(
                ["", "1", "total", "month", ",", "x"]
            )
        }
        reply = upload(visitor, "upload", mutated(rng, rng.choice(SAMPLES)), options=options)
        if "data" in reply:
            assert "error" not in post(
                visitor, "frame", data=reply["data"], panels={"observed": None}
            )
