"""Each stage of scripts/build_catalog.py runs, on a few small cells, and stores only sound codes."""

import sys
from pathlib import Path

import build_catalog
import pytest

from dnacode.catalog import store
from dnacode.cataloguing.upkeep import entry_fault

pytestmark = pytest.mark.slow

CATALOG = Path("codes.jsonl")


@pytest.fixture
def run(monkeypatch):
    def run_stage(stage, flags):
        flags = [*flags.split(), "--catalog", str(CATALOG)]
        monkeypatch.setattr(sys, "argv", ["build_catalog.py", stage, *flags])
        build_catalog.main()
        catalog = store.load(CATALOG)
        assert not any(map(entry_fault, catalog))
        return catalog

    return run_stage


def total_size(catalog):
    return sum(int(catalog.table(row).sum()) for row in {entry.cell.free for entry in catalog})


@pytest.mark.parametrize(
    ("stage", "flags"),
    [
        ("parents", "-n 8 -d 4 --effort 0.01"),
        ("products", "-n 8 -d 4"),
        ("lexicodes", "-n 8 -d 5 --half --effort 0.01"),
        ("search", "-n 8 -d 5 --half --effort 0.05"),
        ("edits", "-n 6 -d 4 --metric seqlev --effort 0.05"),
    ],
)
def test_a_stage_makes_codes_from_nothing(run, stage, flags):
    assert total_size(run(stage, flags)) > 0


@pytest.mark.parametrize(
    ("stage", "flags"),
    [
        ("groups", "-n 9 -d 5 --half --effort 0.1"),
        ("large", "-n 9 -d 5 --half --effort 0.1"),
        ("cuts", "-n 8 -d 4:5 --half"),
        ("search", "-n 9 -d 5 --no-rc -w 2:4 --lagging 0.5 --effort 0.05"),
    ],
)
def test_a_stage_improves_on_products(run, stage, flags):
    before = total_size(run("products", "-n 9 -d 5 -w 2:4"))
    assert total_size(run(stage, flags)) > before


def test_pruning_drops_only_what_gains_little(run):
    before = run("products", "-n 22 -d 12:13 --no-rc")
    after = run("prune", "-n 22")
    assert 0 < len(list(after)) <= len(list(before)) and total_size(after) >= 0.99 * total_size(before)
