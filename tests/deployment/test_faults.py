"""Real servers, on loopback, made to fail."""

import base64
import signal
import socket
import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import redis
from playwright.sync_api import expect

from hantadash.web.jobs.store import Store
from tests.deployment.asking import ask
from tests.helpers.serving import answers, free_port, running, served, wait_until

ROOT = Path(__file__).parents[2]
SLOW_JOB = {"alien_on_mice": "1.3", "mice_on_alien": "1.3", "basin_colour": "time", "tab": "basins"}


def poll(server, **changes):
    return ask(server.url, "panels", panels={"basins": 0}, state=SLOW_JOB | changes)["panels"][
        "basins"
    ]


def finished(server, **changes):
    return wait_until(lambda: "progress" not in (reply := poll(server, **changes)) and reply, 90)[
        "content"
    ]


def listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


def test_the_page_recovers_when_its_worker_is_killed_mid_job(spare_dashboard, fresh_cache):
    with served(env=fresh_cache()) as server:
        spare_dashboard.url, page = server.url, spare_dashboard.page
        page.goto(f"{server.url}?{'&'.join(f'{k}={v}' for k, v in SLOW_JOB.items())}")
        bar = spare_dashboard.panel("basins").locator("progress")
        wait_until(lambda: bar.evaluate("(bar) => bar.value") > 0, 60)
        (worker,) = psutil.Process(server.pid).children()
        jobs = worker.children()
        worker.kill()
        assert spare_dashboard.settle().plot("basins", "plot._fullData[0].z.length") == 200
        expect(spare_dashboard.panel("basins")).to_contain_text(
            "30\u202f% end in “Competitor alone"
        )
        wait_until(lambda: all(not job.is_running() or job.status() == "zombie" for job in jobs))
        page.goto("about:blank")
    spare_dashboard.forgive_lost_connections()


def test_replicas_share_work_through_redis_and_outlive_it(program, fresh_cache, tmp_path):
    port, log = free_port(), tmp_path / "log"
    command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    env = {"HANTADASH_REDIS_URL": f"redis://127.0.0.1:{port}/0"}
    with ExitStack() as stack:
        shared_cache = stack.enter_context(
            running(command, cwd=tmp_path, stdout=subprocess.DEVNULL)
        )
        wait_until(lambda: listens(port))
        first = stack.enter_context(served(env=fresh_cache() | env))
        second = stack.enter_context(
            served(env=fresh_cache() | env, stderr=stack.enter_context(log.open("w")))
        )
        assert poll(first)["progress"] == 0
        wait_until(lambda: 0 < poll(second).get("progress", 0) < 1, 60)
        shared = finished(second)
        assert poll(first)["content"] == shared

        shared_cache.kill()
        shared_cache.wait()
        assert finished(second, basin_colour="outcome")["reading"] == shared["reading"]
        assert answers(second.url + "healthz")
    assert log.read_text().count("The shared cache failed") == 1
    assert "Traceback" not in log.read_text()


def test_a_claim_made_while_redis_stalls_still_lapses(program, tmp_path):
    port = free_port()
    command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with running(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as server:
        wait_until(lambda: listens(port))
        store, client = Store(f"redis://127.0.0.1:{port}/0"), redis.Redis("127.0.0.1", port)
        store.keep("result", 1)
        store.write_note("note", 1, 60)
        assert [store.claim("early", 0.0, 60), store.claim("early", 0.0, 60)] == [True, False]
        server.send_signal(signal.SIGSTOP)
        store.claim("late", 0.0, 60)  # it times out, but Redis has the command and will apply it
        server.send_signal(signal.SIGCONT)
        wait_until(lambda: client.dbsize() == 4)
        assert [key for key in client.scan_iter() if client.ttl(key) < 0] == []


def test_it_works_under_a_prefix_behind_nginx(program, spare_dashboard, fresh_cache, tmp_path):
    port, inner = free_port(), free_port()
    site = (ROOT / "deploy" / "nginx.conf").read_text()
    site = site.replace("app:8050", f"127.0.0.1:{inner}").replace(
        "listen 8080", f"listen 127.0.0.1:{port}"
    )
    folders = "".join(
        f"{kind}_temp_path {tmp_path}/{kind};"
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    head = f"daemon off; master_process off; pid {tmp_path}/pid; events {{}}"
    (tmp_path / "nginx.conf").write_text(f"{head} http {{ access_log off; {folders} {site} }}")
    nginx = [program("nginx"), "-e", "stderr", "-c", tmp_path / "nginx.conf"]
    with served(port=inner, env=fresh_cache() | {"HANTADASH_PREFIX": "/hanta"}), running(nginx):
        spare_dashboard.url, page = f"http://127.0.0.1:{port}/hanta/", spare_dashboard.page
        wait_until(lambda: answers(spare_dashboard.url + "healthz"))
        largest = base64.b64encode(bytes(10_000_000)).decode()
        assert ask(spare_dashboard.url, "upload", file=largest, id=7)["id"] == 7
        film = ask(spare_dashboard.url, "film", slider="capacity", parts=[0], urgent=True)
        assert film["stride"] == 1
        spare_dashboard.open("tab=data").press("Try the synthetic sample")
        expect(spare_dashboard.panel("upload")).to_contain_text("68 times")
        page.locator("#sidebar").get_by_text("Equations", exact=True).click()
        expect(page.locator("mjx-container svg").first).to_be_visible()
        spare_dashboard.press("Share")
        assert f"{spare_dashboard.url}embed?" in page.input_value("#share-embed")
        page.goto("about:blank")
