"""Counts the words of each weight in a coset of a binary linear code, by MacWilliams' identities."""

import functools
from collections.abc import Sequence
from math import comb

import numpy as np
from numpy.typing import NDArray

from . import gf2

#: An array of Python's own integers, which do not overflow.
Integers = NDArray[np.object_]


@functools.cache
def krawtchouk(q: int, n: int) -> Integers:
    """The Krawtchouk polynomials for words of length n over q letters.

    Entry [r, a] is K_r(a; n), the coefficient of z**r in (1 - z)**a (1 + (q - 1) z)**(n - a).
    """
    table = np.zeros((n + 1, n + 1), object)
    table[0] = 1
    table[:, 0] = [comb(n, r) * (q - 1) ** r for r in range(n + 1)]
    for r in range(1, n + 1):
        for a in range(1, n + 1):
            table[r, a] = table[r, a - 1] - table[r - 1, a - 1] - (q - 1) * table[r - 1, a]
    return table


def _by_weight(words: NDArray[np.uint64], n: int) -> NDArray[np.int64]:
    return np.bincount(np.bitwise_count(words), minlength=n + 1)


def weight_counts(basis: Sequence[int], offset: int, n: int) -> list[int]:
    """Entry w is the number of words of weight w that are ``offset`` plus a sum of the independent rows.

    It lists the coset or the dual code, whichever is smaller.

    >>> weight_counts([0b011, 0b110], 0b001, 3)
    [0, 3, 0, 1]
    """
    if 2 * len(basis) <= n:
        listed: list[int] = _by_weight(gf2.subset_sums(basis) ^ np.uint64(offset), n).tolist()
        return listed
    checks = gf2.subset_sums(gf2.dual_basis(basis, n))
    is_failed = np.bitwise_count(checks & np.uint64(offset)) % 2 == 1
    passed_less_failed = _by_weight(checks[~is_failed], n) - _by_weight(checks[is_failed], n)
    return [total // len(checks) for total in krawtchouk(2, n) @ passed_less_failed.astype(object)]
