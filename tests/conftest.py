import collections
import csv
import itertools
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

import dnacode
from dnacode.cli import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Many tests start the command anew. Without cached bytecode each start would compile it again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

ROOT = Path(__file__).resolve().parent.parent


def pytest_collection_modifyitems(config, items):
    """With ``-m native``, a test marked ``native(every=k)`` runs one case in k: sanitizers are slow."""
    if config.option.markexpr == "native":
        seen = collections.defaultdict(lambda: itertools.count(1))
        for item in list(items):
            mark = item.get_closest_marker("native")
            if mark and next(seen[item.function]) % mark.kwargs.get("every", 1):
                items.remove(item)


@pytest.fixture(autouse=True)
def _isolated(tmp_path, monkeypatch):
    """Each test runs in an empty folder, and leaves no kernel forced."""
    monkeypatch.chdir(tmp_path)
    yield
    dnacode.set_kernel(None)


@pytest.fixture(params=dnacode.available_kernels())
def kernel(request):
    """Runs the test once through each kernel."""
    dnacode.set_kernel(request.param)
    return request.param


@pytest.fixture(scope="session")
def root():
    """The checkout."""
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """The folder of outside files beside the checkout, which the project may not carry."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder


@pytest.fixture(scope="session")
def paper_tables():
    """The cells of King's Tables 1-4, with the numbers as ints."""
    with open(ROOT / "examples" / "king_tables.csv") as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
    return [row | {key: int(row[key]) for key in ("rc", "n", "d", "w", "size", "optimal")} for row in rows]


@pytest.fixture
def cli(capsys):
    """Runs the command in this process; gives its status, out and err."""

    def run(*args):
        try:
            status = main([str(arg) for arg in args])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def example():
    """Runs a script of examples/, which must succeed; gives its output."""

    def run(name, *args):
        command = [sys.executable, ROOT / "examples" / name, *map(str, args)]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
