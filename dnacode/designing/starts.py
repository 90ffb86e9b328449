"""Codes with structure, from which a design starts. All have Hamming distance d."""

from collections.abc import Iterator

import numpy as np

from .. import catalog, planes
from ..catalog import store
from ..code import packed_words
from ..constraints import Constraints
from ..coset_distance import cost, has_distance
from ..cosets import Coset, CosetWords, echelon_form, subset_sums
from ..linear import best_slice, coset_of
from ..words import LOW_BITS, Packed, reverse_complements
from .additive import best_entry, table
from .workshop import Workshop

#: A coset with more rows is not listed, but drawn from.
LISTED_ROWS = 18
MAX_PROOF_COST = 1 << 22
SLICE_WORK = 10_000_000


def _catalogued(shop: Workshop) -> bool:
    return store.SHORTEST <= shop.n <= store.LONGEST and shop.d >= store.LEAST_D


def _around_fixed(shop: Workshop) -> Coset | None:
    """The least coset that holds the included words, if it has the distance: their set may be part of it."""
    first, *others = planes.to_planes(shop.fixed[:256]).tolist()
    coset = Coset(shop.n, tuple(echelon_form(word ^ first for word in others)), first)
    provable = others and cost(shop.n, coset.dimension, shop.d) <= MAX_PROOF_COST
    return coset if provable and has_distance(coset, shop.d) else None


def cosets(shop: Workshop) -> list[Coset]:
    """The cosets to try, the most promising first."""
    n, d, claims = shop.n, shop.d, shop.claims
    code = best_entry(table(), n, d).cut(n, d, shop.random)
    shop.spent += SLICE_WORK
    found = [best_slice(code, Constraints(n, d, claims.w), shop.seed(), SLICE_WORK) or code]
    if _catalogued(shop):
        recipe = catalog.shipped()[store.Cell(claims.rc, n, d)].recipe
        if recipe["construction"] == "coset":
            found.insert(0 if claims.rc else 1, coset_of(recipe))
    if len(shop.fixed) and (around := _around_fixed(shop)):
        found.insert(0 if around.dimension >= found[0].dimension else len(found), around)
    return found


def listed(shop: Workshop, found: list[Coset]) -> Iterator[Packed]:
    """The words with the right GC-content in each small coset, and in the catalogue's code."""
    n, rc, (low, high) = shop.n, shop.claims.rc, shop.claims.gc_range
    for coset in found:
        if coset.dimension <= LISTED_ROWS:
            words = CosetWords(coset, low, high, False)
            yield words.packed(0, words.size)
    if (
        _catalogued(shop)
        and low <= n - n // 2
        and n // 2 <= high
        and catalog.size(n, shop.d, rc=rc) <= 1 << LISTED_ROWS
    ):
        half = packed_words(catalog.lookup(n, shop.d, rc=rc))
        if n // 2 < low:  # exchange A with C, and G with T
            half = half ^ LOW_BITS >> np.uint64(64 - 2 * n)
        yield np.concatenate([half, reverse_complements(half, n)]) if rc else half


def fitted(shop: Workshop, words: Packed, work: int) -> Packed:
    """What passes the filters of a code, once it is moved by the symmetry that loses the fewest words."""
    if not len(shop.fixed):  # else it may be the coset of the included words, and must stay
        words = shop.sieve.arrange(words, shop.seed(), work)
    return shop.sieve.passing(words)


class Scramble:
    """The words of a large coset, each once, in a random order."""

    def __init__(self, shop: Workshop, coset: Coset) -> None:
        self._coset, self._at = coset, 0
        self._bits = coset.dimension
        self._keys = shop.noise(4) | np.uint64(1)
        lifts, kernel = coset.basis
        self._lifts = lifts if coset.z4 else []
        rows = kernel if coset.z4 else lifts + kernel
        self._tables = [subset_sums(rows[start : start + 11]) for start in range(0, len(rows), 11)]

    def take(self, size: int) -> Packed:
        """The next words; none once all are taken."""
        start, self._at = self._at, min(self._at + size, 1 << self._bits)
        ranks = np.arange(start, self._at, dtype=np.uint64)
        for key in self._keys:  # each step permutes the numbers of so many bits
            ranks = (ranks * key + (key >> np.uint64(7))) & np.uint64((1 << self._bits) - 1)
            ranks ^= ranks >> np.uint64((self._bits + 1) // 2)
        words = np.full(len(ranks), self._coset.offset, np.uint64)
        for lift in self._lifts:
            words = self._coset.add(words, (ranks & np.uint64(1)) * np.uint64(lift))
            ranks >>= np.uint64(1)
        for sums in self._tables:
            words ^= sums[ranks & np.uint64(len(sums) - 1)]
            ranks >>= np.uint64(11)
        return planes.from_planes(words)
