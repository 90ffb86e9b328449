"""A code for one problem serves for some others, and the lower bounds must know it."""

import itertools
import random

import numpy as np
import pytest

from dnacode import catalog, lower_bound
from dnacode.bounds import quick_upper_bound
from dnacode.catalog.entries import Row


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
            sizes = table(Row(n, d, rc))
            assert (sizes == sizes[::-1, ::-1].T).all()
            assert (np.diff(sizes, axis=1) >= 0).all() and (np.diff(sizes, axis=0) <= 0).all()
            assert d == 1 or (table(Row(n, d - 1, rc)) >= sizes).all()
            assert n == 32 or (table(Row(n + 1, d, rc))[1:, 1:] >= sizes).all()
            assert not rc or (table(Row(n, d, False)) >= 2 * sizes).all()
