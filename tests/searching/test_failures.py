"""However its workers fail, a search gives the best code that it has."""

import errno
import os
import pickle
import subprocess
import sys
import time
from concurrent.futures import Executor, Future

import pytest

from dnacode import SearchAborted, SearchInterrupted, read, search, verify
from dnacode.searching import checkpoint, entry
from dnacode.searching.tasks import Deadline

pytestmark = pytest.mark.slow


class Failing(Executor):
    """Does some tasks, and ends each later one as ``end`` does."""

    def __init__(self, tasks, end):
        self.tasks, self.end = tasks, end

    def submit(self, function, *args):
        future = Future()
        self.tasks -= 1
        if self.tasks >= 0:
            future.set_result(function(*args))
        else:
            self.end(future)
        return future


@pytest.mark.parametrize(
    ("end", "message"),
    [
        (Future.cancel, "the scheduler went away"),
        (
            lambda future: future.set_exception(ModuleNotFoundError("No module named 'dnacode'")),
            "cannot import",
        ),
        (
            lambda future: future.set_exception(ValueError("two\nlines")),
            r"a task failed \(ValueError: two lines",
        ),
        (lambda future: 1 / 0, "a task failed"),
    ],
)
def test_a_failure_carries_the_best_code(end, message):
    with pytest.raises(SearchAborted, match=message) as caught:
        search(9, 5, 4, executor=Failing(1, end))
    again = pickle.loads(pickle.dumps(caught.value))
    assert verify(again.code).ok and len(again.code) > 100 and str(again) == str(caught.value)


def test_the_time_limit_holds_if_no_task_ever_starts(monkeypatch):
    monkeypatch.setattr(entry, "_SECONDS_TO_EXPECT_A_RESULT", 0)
    with pytest.warns(UserWarning, match="finished no task"):
        assert verify(search(9, 5, 4, time_limit=0.3, executor=Failing(0, lambda future: None))).ok


def test_a_deadline_does_not_depend_on_the_clock_where_it_arrives(monkeypatch):
    sent, now = pickle.dumps(Deadline(60)), time.monotonic()
    monkeypatch.setattr(time, "monotonic", lambda: now + 3600)
    assert 50 < pickle.loads(sent).seconds_left <= 60


def test_an_interruption_survives_pickling():
    code = search(6, 4, 3)
    assert pickle.loads(pickle.dumps(SearchInterrupted(code))).code == code


def test_a_checkpoint_that_cannot_be_saved_loses_no_code(cli, monkeypatch):
    def save(planner, path):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), path)

    monkeypatch.setattr(checkpoint, "save", save)
    monkeypatch.setattr(entry, "CHECKPOINT_SECONDS", 0)
    done = cli("search", "-n", 6, "-d", 4, "-w", 3, "--checkpoint", "run.json", "-o", "code.json")
    assert (done.status, len(read("code.json"))) == (2, 40)
    assert done.err.endswith("dnacode: the checkpoint run.json could not be saved: No space left on device\n")
    with pytest.warns(UserWarning, match="could not be saved"):
        assert len(search(6, 4, 3, checkpoint="run.json")) == 40


@pytest.mark.parametrize(
    ("limit", "message"), [(["--time-limit", "1.5"], "has no worker"), ([], "the scheduler went away")]
)
def test_a_dask_scheduler_with_no_worker(limit, message):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=0, **options) as cluster:
        flags = ["-n", "9", "-d", "5", "-w", "4", "--scheduler", cluster.scheduler_address, "-o", "code.json"]
        command = [sys.executable, "-m", "dnacode", "search", *flags, *limit]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            if not limit:
                while not cluster.scheduler.tasks and process.poll() is None:
                    time.sleep(0.02)
                cluster.close()
            saved, cause = process.communicate(timeout=60)[1].splitlines()
    assert (process.returncode, "saved to code.json" in saved, message in cause) == (2, True, True)
    assert verify("code.json").ok
