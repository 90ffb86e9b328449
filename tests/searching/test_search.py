import json
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

from dnacode import FormatError, ParameterError, SearchInterrupted, read, rebuild, search, verify
from dnacode._constructions.z4_polynomials import cyclic_factors, multiply
from dnacode._model.constraints import Constraints
from dnacode.linear import linear_code
from dnacode.searching import entry, symmetry
from dnacode.searching.methods import METHODS, run_task
from dnacode.searching.tasks import WORK, FoundCode, Task
from dnacode.verification.faults import fault

FLAGS = ["search", "-n", "9", "-d", "5", "-w", "4", "--seed", "3", "--effort", "2.5"]


@pytest.fixture(scope="module")
def reference():
    return search(9, 5, 4, seed=3, effort=2.5, workers=1)


def test_the_result_is_sound_large_and_rebuilds(reference):
    assert verify(reference).ok
    assert len(reference) >= 140  # the best lexicode has about 130
    assert rebuild(reference.recipe) == reference
    assert "optimal" not in reference.recipe


@pytest.mark.slow
def test_any_executor_gives_the_same_code(reference):
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        code = search(9, 5, 4, seed=3, effort=2.5, executor=pool)
    assert (code, code.recipe) == (reference, reference.recipe)


@pytest.mark.parametrize(
    ("n", "d", "w", "rc"),
    [
        (2, 1, 1, True),
        (5, 2, 0, False),
        (7, 4, (2, 4), True),
        (8, 5, None, False),
        (14, 9, 5, True),
        (26, 18, 13, False),
    ],
)
def test_every_method_gives_a_sound_code_of_the_size_that_it_states(n, d, w, rc):
    claims, found = Constraints(n, d, w, rc), {}
    parents = {
        "reslice": ["additive"],
        "polish": ["product", "additive", "explore"],
        "explore": [None, "explore"],
        "exhaustive": ["explore"] if n < 9 else [],
    }
    for method in (name for name in METHODS if not name.startswith("edit_")):
        for parent in parents.get(method, [None]):
            if parent is None or found[parent]:
                best_size = found[parent].size if method == "exhaustive" else 8
                result = run_task(Task(method, claims, n, WORK // 8, best_size, 1, found.get(parent)))
                found.setdefault(method, result if result and result.size else None)
                if result:
                    code = rebuild(result.recipe)
                    assert (code.size, code.claims, fault(code)) == (result.size, claims.stated(), None)
    assert found["explore"] and found["polish"]


def test_polishing_a_coset_that_holds_its_own_reverse_complements():
    claims = Constraints(6, 2, 2, True)
    coset = linear_code([f"{1 << i | 1:06b}" for i in range(1, 6)], w=2, rc=True, offset="000111")
    assert 2 * len(coset) < len(rebuild(coset.recipe | {"claims": Constraints(6, 2, 2).stated()}))
    for seed in range(4):
        task = Task("polish", claims, seed, WORK // 50, 0, 0, FoundCode(len(coset), coset.recipe))
        assert run_task(task).size >= len(coset)


def test_a_large_polished_code_is_stored_as_a_difference(monkeypatch):
    monkeypatch.setattr(symmetry, "MAX_REPRESENTATIVES", 100)
    claims = Constraints(9, 3, 4, True)
    parent = run_task(Task("lexicodes", claims, 0, WORK, 0, 0))
    result = run_task(Task("polish", claims, 1, WORK // 8, parent.size, parent.size, parent))
    assert result.recipe["construction"] == "derived"
    assert parent.size < result.size == len(rebuild(result.recipe))
    assert verify(rebuild(result.recipe)).ok


@pytest.mark.parametrize("m", [1, 7, 9, 15, 23])
def test_the_z4_factors_multiply_to_x_to_the_m_minus_1(m):
    product = [1]
    for factor in cyclic_factors(m):
        product = multiply(product, factor)
    assert product == [3] + [0] * (m - 1) + [1]
    assert len(cyclic_factors(m)) == {1: 1, 7: 3, 9: 3, 15: 5, 23: 3}[m]


def test_relaxing_gc_content_reaches_an_optimum():
    """The 48 words of a generalised Hadamard matrix over GF(4) lose only one row's four."""
    results = (run_task(Task("relax", Constraints(12, 9, 6), seed, WORK, 28, 28)) for seed in range(40))
    found = next(result for result in results if result and result.size == 44)
    assert verify(rebuild(found.recipe), d=9, w=6).ok


def test_z4_finds_the_octacodes_slice():
    assert run_task(Task("z4", Constraints(8, 4, 4), 0, 8 * WORK, 0, 0)).size == 224


def test_it_stops_at_the_upper_bound_and_says_so(cli):
    done = cli("search", "-n", 6, "-d", 4, "-w", 3, "--effort", 1e9)
    assert (done.status, len(done.out.split())) == (0, 40)
    assert "optimal" in done.err


def test_a_time_limit_ends_an_unbounded_search_with_a_code():
    for seconds in (1e-6, 0.3):
        assert verify(search(12, 7, 6, time_limit=seconds)).ok


def test_a_code_too_large_to_list_is_checked_from_its_structure():
    code = search(16, 4, 8, effort=1)
    assert len(code) > 1_781_760  # the factored lexicode
    assert fault(code, 0) is None
    assert "less than d = 5" in fault(rebuild(code.recipe | {"claims": {"n": 16, "d": 5, "w": 8}}), 0)


def test_an_unsound_result_is_not_returned(monkeypatch):
    recipe = {"construction": "orbits", "claims": {"n": 4, "d": 4, "w": 2}, "generators": []}
    bad = FoundCode(4, recipe | {"words": ["AACC", "AACG", "TTCC", "TTCG"]})
    monkeypatch.setitem(METHODS, "product", lambda task: bad)
    with pytest.raises(Exception, match="fails verification"):
        search(4, 4, 2)


def test_ctrl_c_carries_the_best_code(monkeypatch):
    def interrupt(task):
        raise KeyboardInterrupt

    monkeypatch.setitem(METHODS, "additive", interrupt)
    with pytest.raises(SearchInterrupted) as stop:
        search(8, 4, 4)
    assert len(stop.value.code) == 224


def wait_for_tasks(count, process):
    while process.poll() is None and not (
        os.path.exists("run.json") and json.loads(Path("run.json").read_text())["absorbed"] >= count
    ):
        time.sleep(0.01)


@pytest.mark.slow
def test_a_killed_search_resumes_to_the_same_code(cli, reference, monkeypatch):
    program = f"import dnacode.cli as c, {entry.__name__} as e; e.CHECKPOINT_SECONDS = 0; c.main()"
    with subprocess.Popen([sys.executable, "-c", program, *FLAGS, "--checkpoint", "run.json"]) as process:
        wait_for_tasks(4, process)
        process.kill()
    assert process.returncode == -signal.SIGKILL
    done_before, run_now = json.loads(Path("run.json").read_text())["absorbed"], []
    for name, method in METHODS.items():
        monkeypatch.setitem(METHODS, name, lambda task, method=method: run_now.append(task) or method(task))
    assert cli(*FLAGS, "--workers", 1, "--checkpoint", "run.json", "-o", "code.json").status == 0
    assert read("code.json") == reference
    assert len(run_now) < json.loads(Path("run.json").read_text())["absorbed"] - done_before / 2


def test_a_checkpoint_of_format_1_resumes(root):
    shutil.copy(root / "tests" / "data" / "checkpoint_v1.json", "run.json")
    before = json.loads(Path("run.json").read_text())
    assert len(search(7, 4, 3, rc=True, seed=1, effort=2, checkpoint="run.json")) >= before["best"][0]
    assert json.loads(Path("run.json").read_text())["absorbed"] > before["absorbed"]
    with pytest.raises(ParameterError, match=r"another search \(n=7, d=4, w=3, rc=True, seed=1\)"):
        search(7, 4, 3, checkpoint="run.json")
    for text in (
        "",
        "[]",
        '{"dnacode_checkpoint": 2}',
        json.dumps(before | {"best": [99, *before["best"][1:]]}),
        json.dumps(before | {"best": 0}),
        json.dumps(before | {"best": None}),
        json.dumps(before | {"claims": before["claims"] | {"d": 5}}),
        json.dumps(before | {"pools": before["pools"] | {"groups": [[9, {}, 2]]}}),
    ):
        Path("run.json").write_text(text)
        with pytest.raises(FormatError, match="not a search checkpoint"):
            search(7, 4, 3, rc=True, seed=1, checkpoint="run.json")
        assert Path("run.json").read_text() == text


@pytest.mark.slow
def test_dask_gives_the_same_code_when_a_worker_is_killed(cli, reference):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard": False}}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
        ThreadPoolExecutor(1) as thread,
    ):
        pids = client.run(os.getpid)
        run = thread.submit(cli, *FLAGS, "--scheduler", cluster.scheduler_address)
        while not (busy := [worker for worker, tasks in client.processing().items() if tasks]):
            assert not run.done()
        os.kill(pids[busy[0]], signal.SIGKILL)
        assert run.result().out.split() == list(reference)
        assert busy[0] not in client.processing()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"effort": 0}, "effort must be a positive number, got 0"),
        ({"time_limit": float("nan")}, "time_limit must be a positive number, got nan"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"workers": 0}, "workers must be from 1"),
        ({"executor": 4}, "must be a concurrent.futures.Executor"),
        ({"executor": ThreadPoolExecutor(), "workers": 2}, "not both"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ParameterError, match=message):
        search(8, 4, 4, **options)


@pytest.mark.parametrize(
    "recipe",
    [
        None,
        {},
        {"construction": "magic"},
        {"construction": "lexicode", "n": 4, "d": 2, "colour": 1},
        {"construction": "coset", "claims": {"n": 4}, "ring": "Z8", "offset": "AAAA", "rows": []},
        {"construction": "orbits", "claims": {"n": 2}, "generators": ["0ACGT 0ACGT"], "words": ["AA"]},
        {
            "construction": "derived",
            "claims": {"n": 2},
            "steps": [["melt"]],
            "parent": {"construction": "lexicode", "n": 2, "d": 2},
        },
    ],
)
def test_bad_recipes(recipe):
    with pytest.raises(ParameterError):
        rebuild(recipe)


def test_the_code_is_not_saved_over_the_checkpoint(cli):
    done = cli(*FLAGS, "--checkpoint", "run.json", "-o", "./run.json")
    assert (done.status, "would overwrite the checkpoint" in done.err, os.listdir()) == (2, True, [])
