import os
import stat
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from hantadash.folders import private_folder
from hantadash.web.config import Config
from hantadash.web.jobs import store
from hantadash.web.jobs.scheduler import Failure, Jobs, Waiting
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.registry import PANELS
from hantadash.web.state.links import read_view
from tests.helpers.serving import running, wait_until
from tests.web import work


@pytest.fixture
def worker(fresh_cache, monkeypatch):
    """Makes the job machinery of one web worker. All share a cache."""
    for name, value in fresh_cache().items():
        monkeypatch.setenv(name, value)

    def make(**changes):
        config = replace(Config.from_environment(), **changes)
        return Jobs(store.Store(), config)

    return make


def finished(jobs, task):
    return wait_until(lambda: not isinstance(answer := jobs.poll(task), Waiting) and answer, 60)


def test_many_workers_compute_a_task_once_and_see_its_progress(worker, tmp_path):
    first, second = worker(), worker()
    task = Task(work.sleeper, (str(tmp_path / "log"), 1.5))
    assert first.poll(task) == Waiting(0)
    wait_until(lambda: 0 < second.poll(task).fraction < 1, 60)
    assert finished(second, task) == first.poll(task) == "rested"
    assert len((tmp_path / "log").read_text().split()) == 1


def test_past_the_limit_it_is_busy_until_unwanted_work_is_dropped(worker, tmp_path):
    jobs = worker(jobs=1)
    endless, brief = (Task(work.sleeper, (str(tmp_path / "log"), s)) for s in (500, 0.1))
    jobs.poll(endless)
    assert jobs.poll(brief) == Waiting(None)
    assert finished(jobs, brief) == "rested"


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def pid_in(log):
    return int(log.read_text() or 0) if log.exists() else 0


def test_unwanted_work_is_dropped_though_it_reports_no_progress(worker, tmp_path):
    jobs, log = worker(jobs=1), tmp_path / "log"
    pid = wait_until(lambda: jobs.poll(Task(work.silent, (str(log),))) and pid_in(log), 60)
    wait_until(lambda: has_ended(pid))
    assert finished(jobs, Task(work.sleeper, (str(log), 0.1))) == "rested"


def test_silent_work_ends_with_its_worker(fresh_cache, tmp_path):
    log = tmp_path / "log"
    script = (
        "from hantadash.web.jobs.process import JobProcess; from tests.web import work;"
        f"job = JobProcess(1024); job.send((work.silent, ({str(log)!r},))); input()"
    )
    with running([sys.executable, "-c", script], fresh_cache(), stdin=subprocess.PIPE) as parent:
        pid = wait_until(lambda: pid_in(log), 60)
        parent.kill()
        wait_until(lambda: has_ended(pid))


def test_work_whose_process_dies_is_tried_once_more(worker, tmp_path):
    jobs = worker()
    assert finished(jobs, Task(work.dies_at_first, (str(tmp_path / "log"),))) == "survived"
    assert "stopped unexpectedly" in finished(jobs, Task(work.dies, ())).message


def test_quick_work_that_proves_costly_moves_to_a_job(worker):
    jobs = worker()
    assert jobs.poll(Task(work.busy, (0.001,), quick=True)) == os.getpid()
    assert finished(jobs, Task(work.busy, (0.4,), quick=True)) != os.getpid()


def test_no_time_to_settle_is_computed_in_the_web_worker():
    def quick(colour):
        return [task.quick for task in PANELS["basins"].tasks(read_view({"basin_colour": colour}))]

    assert quick("outcome") == [True, False]
    assert quick("time") == [False, False]


def test_work_that_overruns_is_stopped(worker):
    answer = finished(worker(job_seconds=1), Task(work.stubborn, ()))
    assert answer == Failure(
        "This took longer than the server allows (1 s). Try a smaller problem.", passing=True
    )


def test_a_crash_is_reported_without_its_details(worker):
    assert "secret" not in finished(worker(), Task(work.broken, ())).message


def test_the_cache_is_bounded(worker, monkeypatch):
    monkeypatch.setattr(store, "MOST_RESULTS", 10)
    shared = store.Store()
    for index in range(40):
        shared.keep(f"key{index}", index)
    assert shared.result("key39") == 39
    assert len(list(private_folder("results").iterdir())) <= 12


def test_a_cache_folder_that_others_can_write_to_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv("HANTADASH_CACHE_DIR", str(tmp_path / "open"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    (tmp_path / "open" / "results").mkdir(parents=True)
    (tmp_path / "open" / "results").chmod(0o777)
    folder = private_folder("results")
    assert not folder.is_relative_to(Path(os.environ["HANTADASH_CACHE_DIR"]))
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_work_that_takes_too_much_memory_is_stopped(worker):
    assert "more memory" in finished(worker(job_megabytes=256), Task(work.greedy, ())).message
