"""The sizes that entries pass on to other cells, against a slow twin that tries every entry."""

import itertools
import random

import pytest

from dnacode import lexicode, linear, verify
from dnacode._model.cell import Cell
from dnacode.catalog.entries import CatalogEntry
from dnacode.catalog.fitting import code_for
from dnacode.catalog.tables import Catalog


def gc_content(word):
    return word.count("C") + word.count("G")


def slow_size(codes, cell):
    best = 0
    for code in codes:
        if code.n > cell.n or code.d < cell.d or (cell.rc and not code.rc):
            continue
        for added, is_swapped in itertools.product(range(cell.n - code.n + 1), (False, True)):
            contents = [code.n - gc_content(word) if is_swapped else gc_content(word) for word in code]
            size = sum(1 for w in contents if cell.low <= w + added <= cell.high)
            best = max(best, 2 * size if code.rc and not cell.rc else size)
    return best


def some_codes(rng):
    for _ in range(5):
        n = rng.randint(3, 6)
        w = tuple(sorted(rng.choices(range(n + 1), k=2)))
        yield lexicode(n, rng.randint(n - 2, n), w, rc=rng.random() < 0.7)
    yield linear.linear_code(["11111"], rc=True)
    yield linear.linear_code(["1111", "0202"], ring="Z4", offset="0010")


@pytest.mark.parametrize("seed", range(3))
def test_each_cell_gets_the_largest_code_that_the_entries_imply(seed):
    rng = random.Random(seed)
    codes, catalog = list(some_codes(rng)), Catalog()
    for code in codes:
        catalog.size(Cell(9, 1, 0, 9, rc=False))  # tables that are already made must be made again
        catalog.add(CatalogEntry.of(code))
    for _ in range(120):
        n = rng.randint(3, 9)
        d, rc = rng.randint(1, min(n, 6)), rng.random() < 0.6
        cell = Cell(n, d, *sorted(rng.choices(range(n + 1), k=2)), rc=rc)
        code = code_for(catalog, cell)
        assert catalog.size(cell) == code.size == slow_size(codes, cell), cell
        assert code.claims == cell.claims.stated()
        assert not code or verify(list(code), d=cell.d, w=cell.w, rc=cell.rc).ok, cell


def test_an_entry_that_is_not_counted_by_gc_content_serves_only_ranges_that_hold_its_own():
    catalog = Catalog([CatalogEntry(Cell(9, 2, 1, 3, rc=False), (700,), "{}")])
    sizes = [catalog.size(Cell(9, 2, *w, rc=False)) for w in [(1, 3), (0, 4), (6, 8), (2, 4), (1, 2)]]
    assert sizes == [700, 700, 700, 0, 0]
