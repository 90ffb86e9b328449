"""A code for one problem serves for some others, and the lower bounds must know it."""

import itertools
import random

import numpy as np
import pytest

from dnacode import catalog, lexicode, lower_bound, verify
from dnacode._bounds import edit_table
from dnacode._model.cell import Cell
from dnacode.bounds import quick_upper_bound


def check_identities(n, d, low, high, rc):
    def bound(n, d, low, high, rc=rc):
        return lower_bound(n, d, (low, high), rc=rc)

    size, place = bound(n, d, low, high), (n, d, low, high, rc)
    assert size == bound(n, d, n - high, n - low), place
    assert size <= min(bound(n + 1, d, low, high), bound(n + 1, d, low + 1, high + 1)), place
    assert size <= bound(n, max(d - 1, 1), low, high), place
    assert size <= min(bound(n, d, max(low - 1, 0), high), bound(n, d, low, min(high + 1, n))), place
    assert size <= quick_upper_bound(n, d, (low, high), rc=rc), place
    if rc:
        assert 2 * size <= bound(n, d, low, high, rc=False), place
    if rc and n % 2 == 0:
        assert size == lower_bound(n, d, (low, high), reverse=True), place


@pytest.mark.parametrize(
    ("lengths", "count"), [(range(1, 10), 20), (range(13, 33), 4), (range(33, 41), 4)], ids=str
)
def test_lower_bounds_at_random(lengths, count):
    rng = random.Random(0)
    for _ in range(count):
        n = rng.choice(lengths)
        low, high = rng.choice([sorted(rng.choices(range(n + 1), k=2)), [rng.randint(0, n)] * 2])
        check_identities(n, rng.randint(1, n), low, high, rc=rng.random() < 0.5)


@pytest.mark.parametrize(
    "cell", [(48, 2, 14, 14, True), (56, 56, 37, 37, False), (61, 24, 15, 36, True)], ids=str
)
def test_lower_bounds_where_the_papers_rules_alone_would_fall(cell):
    check_identities(*cell)


def test_every_size_of_the_catalogue():
    table = catalog.shipped().table
    for n, rc in itertools.product(range(1, 33), (False, True)):
        for d in range(1, n + 1):
            sizes = table(Cell.any_gc(n, d, rc))
            assert (sizes == sizes[::-1, ::-1].T).all()
            assert (np.diff(sizes, axis=1) >= 0).all() and (np.diff(sizes, axis=0) <= 0).all()
            assert d == 1 or (table(Cell.any_gc(n, d - 1, rc)) >= sizes).all()
            assert n == 32 or (table(Cell.any_gc(n + 1, d, rc))[1:, 1:] >= sizes).all()
            assert not rc or (table(Cell.any_gc(n, d, False)) >= 2 * sizes).all()


def check_edit_identities(n, d, low, high, mirrors, metric):
    def bound(n, d, low, high, mirrors=mirrors, metric=metric):
        return lower_bound(n, d, (low, high), metric=metric, **dict.fromkeys(mirrors, True))

    size, place = bound(n, d, low, high), (n, d, low, high, mirrors, metric)
    assert size == bound(n, d, n - high, n - low), place
    assert size <= bound(n, max(d - 1, 1), low, high), place
    assert size <= min(bound(n, d, max(low - 1, 0), high), bound(n, d, low, min(high + 1, n))), place
    assert size <= bound(n, d, low, high, metric="levenshtein"), place
    assert size <= quick_upper_bound(n, d, (low, high), rc="rc" in mirrors), place
    assert size > 0 or "reverse" in mirrors, place
    if len(mirrors) < 2:
        added = 2 if mirrors else 1
        assert size <= bound(n + added, d, low, high), place
        assert size <= bound(n + added, d, low + added, high + added), place
    if mirrors:
        factor = 2 if metric == "levenshtein" else 1
        assert factor * size <= bound(n, d, low, high, mirrors=()), place


@pytest.mark.parametrize("metric", ["levenshtein", "seqlev"])
@pytest.mark.parametrize("lengths", [range(3, 13), range(13, 31), range(31, 65)], ids=str)
def test_lower_bounds_under_edit_metrics_at_random(lengths, metric):
    rng = random.Random(0)
    for _ in range(40):
        n = rng.choice(lengths)
        low, high = rng.choice([sorted(rng.choices(range(n + 1), k=2)), [rng.randint(0, n)] * 2])
        mirrors = rng.choice([(), (), ("rc",), ("rc",), ("reverse",), ("rc", "reverse")])
        check_edit_identities(n, rng.randint(4, max(n, 4)) if n > 3 else 3, low, high, mirrors, metric)


@pytest.mark.parametrize("metric", ["levenshtein", "seqlev"])
def test_every_edit_cell_of_the_catalogue_has_a_code(metric):
    for n, rc in itertools.product(range(1, 17), (False, True)):
        for d, w in itertools.product(range(1, n + 1), range(n + 1)):
            assert catalog.size(n, d, w, rc=rc, metric=metric) > 0, (n, d, w, rc)


def test_rows_of_the_table_of_edit_lexicodes_are_counted_from_codes():
    rows = edit_table.shipped()
    small = rows[(rows["size"] < 2000) & (rows["n"] <= 20)]
    for n, d, low, high, rc, reverse, size, is_seqlev in random.Random(0).sample(small.tolist(), 12):
        metric = "seqlev" if is_seqlev else "levenshtein"
        code = lexicode(n, d, (low, high), rc=bool(rc), reverse=bool(reverse), metric=metric, limit=size)
        assert len(code) == size and verify(code)


@pytest.mark.parametrize("metric", ["levenshtein", "seqlev"])
@pytest.mark.parametrize(
    ("start", "end", "mirrors"),
    [("ACA", "CCA", ["rc"]), ("ACA", "GTT", ["reverse"]), ("AAA", "CCC", ["rc", "reverse"])],
)
def test_fixed_ends_keep_a_code_from_its_images(start, end, mirrors, metric):
    words = [start + word + end for word in lexicode(6, 3, None, metric=metric)]
    assert verify(words, d=3, metric=metric, **dict.fromkeys(mirrors, True))
