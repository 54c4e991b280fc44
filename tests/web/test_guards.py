import errno
import io
import json
import logging
import tempfile

import pytest

from hantadash.folders import private_folder
from hantadash.web.jobs import store
from hantadash.web.jobs.recent import RecentFrames
from hantadash.web.replies import frames


def test_every_response_has_the_headers_and_only_the_embed_view_may_be_framed(visitor):
    for path in ("/", "/embed", "/healthz", "/assets/main.mjs", "/nowhere", "/api/frame"):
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
    assert visitor.http.post("/_dash-update-component", json={}).status_code == 404


def test_size_and_nesting_are_capped(visitor):
    assert visitor.http.post("/api/frame", data=b" " * 1_000_001).status_code == 413
    upload = {"file": (io.BytesIO(bytes(10_200_000)), "big.csv")}
    assert visitor.http.post("/api/read", data=upload).status_code == 413
    for depth in (4, 900, 100_000):
        response = visitor.http.post("/api/frame", data='{"a":' * depth + "1" + "}" * depth)
        assert (response.status_code, "nested" in response.json["error"]["message"]) == (400, True)


def test_no_traceback_reaches_a_user(visitor, monkeypatch):
    monkeypatch.setattr(frames, "verdict", lambda view: {}["a secret"])
    response = visitor.http.post("/api/frame", json={})
    assert response.status_code == 500
    assert "secret" not in json.dumps(response.json)


def test_a_costly_run_leaves_the_frame_for_a_job(visitor):
    state = {"scheme": "pece", "step": "0.0001"}
    assert "content" not in visitor.frame("series", **state)["panels"]["series"]
    assert visitor.content("series", **state)["badge"].startswith("Error ≈")


def test_recent_frames_are_reused_within_their_bound():
    recent, made = RecentFrames(25), []
    for key in "abacb":
        assert (
            recent.get(key, lambda key=key: made.append(key) or key.encode() * 10)
            == key.encode() * 10
        )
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
