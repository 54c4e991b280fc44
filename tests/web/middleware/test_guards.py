import base64
import errno
import gzip
import json
import logging
import tempfile

import pytest

from hantadash.folders import private_folder
from hantadash.web.jobs import store
from hantadash.web.jobs.recent import Recent
from hantadash.web.replies import frames
from tests.helpers.calling import ROUTE, callback_body

FRAME = callback_body("frame", {})


def test_every_response_has_the_headers_and_only_the_embed_view_may_be_framed(visitor):
    for path in ("/", "/embed", "/healthz", "/assets/main.mjs", "/nowhere", "/" + ROUTE):
        headers = visitor.http.get(path).headers
        policy = headers["Content-Security-Policy"]
        assert "default-src 'self'" in policy
        assert "unsafe" not in policy.partition("script-src")[2].partition(";")[0]
        assert headers["X-Content-Type-Options"] == "nosniff"
        assert (
            ("frame-ancestors 'none'" in policy)
            == ("X-Frame-Options" in headers)
            == (path != "/embed")
        )


@pytest.mark.parametrize(
    "path",
    [
        "/a/b",
        "/api/x",
        "/assets/../app.py",
        "/assets/%00",
        "/_reload-hash",
        "/_dash-component-suites/dash/x.js",
        "/_dash-component-suites/os/x",
    ],
)
def test_an_unknown_address_is_not_found(visitor, path):
    assert visitor.http.get(path).status_code == 404


def send(visitor, content, query="", **headers):
    return visitor.http.post(
        ROUTE + query, data=content, content_type="application/json", headers=headers
    )


def with_request(text):
    return json.dumps(callback_body("frame", "HERE")).replace('"HERE"', text)


BAD_BODIES = [
    *((text, 400) for text in ("", "{", "[]", "null", "{}", b"\xff")),
    *(
        (with_request(text), 400)
        for text in (
            r'{"id": "\ud800"}',
            r'{"channel": "\ud800"}',
            '{"channel": {}}',
            '{"id": NaN}',
            '{"id": 1%s}' % ("0" * 30),
            '{"id": 1%s}' % ("0" * 5000),
        )
    ),
    *(
        (json.dumps(FRAME | change), 400)
        for change in (
            {"output": []},
            {"outputs": None},
            {"outputs": [FRAME["outputs"]]},
            {"outputs": {"id": "view", "property": "data"}},
            {"inputs": []},
            {"inputs": FRAME["inputs"] * 2},
            {"inputs": [FRAME["inputs"]]},
            {"inputs": [{"id": "frame-request"}]},
            {"state": FRAME["inputs"]},
            {"state": None},
            {"changedPropIds": [[]]},
            {"streamDownlink": 1},
            {"streamCancel": {}},
            {"streamConnection": {}},
        )
    ),
    (json.dumps(FRAME | {"output": "nothing.data"}), 404),
]


@pytest.mark.parametrize(("content", "status"), BAD_BODIES, ids=range(len(BAD_BODIES)))
def test_a_bad_callback_body_is_refused_in_a_line(visitor, caplog, content, status):
    response = send(visitor, content)
    assert (response.status_code, response.mimetype) == (status, "text/plain")
    assert 10 < len(response.text) < 80
    assert caplog.records == []


def test_what_the_page_never_asks_of_dash_is_refused(visitor):
    content = json.dumps(FRAME).encode()
    assert send(visitor, content).status_code == 200
    assert send(visitor, gzip.compress(content), **{"Content-Encoding": "gzip"}).status_code == 415
    for key in ("cacheKey", "job", "oldJob"):
        assert send(visitor, content, f"?{key}=1").status_code == 400
    listed = visitor.get("/_dash-dependencies").json
    in_browser = next(entry["output"] for entry in listed if entry["clientside_function"])
    assert send(visitor, json.dumps(FRAME | {"output": in_browser})).status_code == 404


def test_size_and_nesting_are_capped(visitor):
    assert send(visitor, json.dumps(FRAME).ljust(1_000_000)).status_code == 200
    assert send(visitor, json.dumps(FRAME).ljust(1_000_001)).status_code == 413
    for size, status in ((10_000_000, 200), (10_200_000, 413)):
        upload = callback_body("upload", {"file": base64.b64encode(bytes(size)).decode()})
        assert send(visitor, json.dumps(upload)).status_code == status
    crowded = callback_body("upload", {"file": [[]] * 400_000})
    assert send(visitor, json.dumps(crowded)).status_code == 413
    assert "nested" in visitor.post("frame", a={"a": {"a": {"a": 1}}})["error"]["message"]
    for depth in (70, 900, 100_000):
        response = send(visitor, with_request('{"a":' * depth + "1" + "}" * depth))
        assert (response.status_code, "nested" in response.text) == (400, True)


@pytest.mark.parametrize("kind", [KeyError, FileNotFoundError])
def test_a_fault_is_logged_and_no_traceback_reaches_a_user(visitor, monkeypatch, caplog, kind):
    def broken(*unused):
        raise kind("a secret")

    monkeypatch.setattr(frames, "verdict", broken)
    unseen = callback_body("frame", {"state": {"capacity": "123.456"}})  # so that it is not cached
    response = visitor.http.post(ROUTE, json=unseen)
    assert response.status_code == 500
    assert response.text == "Something went wrong on the server. Its log has the details.\n"
    assert "a secret" in caplog.text


def test_a_costly_run_leaves_the_frame_for_a_job(visitor):
    state = {"scheme": "pece", "step": "0.0001"}
    assert "content" not in visitor.frame("series", **state)["panels"]["series"]
    assert visitor.content("series", **state)["badge"].startswith("Error ≈")


def test_recent_results_are_reused_within_their_bound():
    recent, made = Recent(2500), []
    for key in "abacb":
        if recent.get(key) is None:
            made.append(key)
            recent.keep(key, key * 1000)
        assert recent.get(key) == key * 1000
    assert made == list("abcb")


def corrupt(monkeypatch):
    for path in private_folder("results").iterdir():
        path.write_bytes(path.read_bytes()[:9] + b"garbage")


def refuse_writes(code):
    def fault(monkeypatch):
        def refuse(*args, **options):
            raise OSError(code, "as the system would")

        monkeypatch.setattr(tempfile, "mkstemp", refuse)

    return fault


@pytest.mark.parametrize(
    "fault",
    [corrupt, refuse_writes(errno.ENOSPC), refuse_writes(errno.EROFS)],
    ids=["corrupt", "full", "read-only"],
)
def test_a_broken_cache_folder_is_logged_once_and_done_without(
    fault, tmp_path, monkeypatch, caplog
):
    monkeypatch.setenv("HANTADASH_CACHE_DIR", str(tmp_path / "cache"))
    shared = store.Store()
    shared.keep("old", "result")
    fault(monkeypatch)
    for index in range(5):
        assert shared.result("old") in (None, "result")
        shared.keep(f"new{index}", index)
        assert shared.result(f"new{index}") == index
        shared._resting_until = 0
    assert [(r.name, r.levelno) for r in caplog.records] == [("hantadash", logging.WARNING)]
