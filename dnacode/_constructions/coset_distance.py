"""Proves the minimum distance of an additive or Z4-linear code, sharing nothing with the search.

In such a code, the distance between two words is the weight of their difference: the number of its letters
that are not A. There are three proofs, and the cheapest is used. One weighs every word of the code. One
shows that all light words have different syndromes, that is, different residues by the code. The third is
Brouwer and Zimmermann's, in ``information_sets``.
"""

import math

import numpy as np

from dnacode._math import gf2
from dnacode._model.planes import word_of
from dnacode._model.words import Packed
from dnacode.errors import LimitError

from . import information_sets
from .cosets import Coset

#: The most words that a proof may weigh. The manual states this limit.
MAX_COST = 1 << 30
#: A syndrome has to be sorted, which takes roughly as long as weighing this many words.
SYNDROME_COST = 32
#: The sums of this many rows are weighed at once. They take 128 kB.
ROWS_PER_BLOCK = 14
#: To plan a proof by information sets takes roughly as long as weighing this many words.
PLANNING_COST = 1 << 18


def _rows_to_weigh(coset: Coset) -> list[int]:
    """An echelon basis whose sums under XOR include a lightest word of the code."""
    if coset.z4:
        # Twice a word is no heavier than the word, so some lightest word has no template.
        return coset.basis.fill_rows
    return gf2.echelon_form(coset.basis.rows)


def _cost_by_syndromes(n: int, d: int) -> int:
    light_words = sum(math.comb(n, weight) * 3**weight for weight in range(d // 2 + 1))
    return SYNDROME_COST * light_words


def proof_cost(n: int, dimension: int, d: int) -> int:
    """The most work of proving distance d for a code of 2**dimension words, counted in words weighed."""
    return min(1 << dimension, _cost_by_syndromes(n, d))


def _weighing_is_cheaper(n: int, dimension: int, d: int) -> bool:
    return (1 << dimension) <= _cost_by_syndromes(n, d)


def _least_weight(rows: list[int], n: int) -> int:
    """The least weight of a sum of one or more of the rows, or n if there are no rows."""

    def lightest(words: Packed) -> int:
        return int(information_sets.weights(words).min(initial=n))

    block = gf2.subset_sums(rows[:ROWS_PER_BLOCK])
    shifts = gf2.subset_sums(rows[ROWS_PER_BLOCK:])
    # Entry 0 of each is the empty sum, and the word that is both is left out.
    least = lightest(block[1:])
    for shift in shifts[1:]:
        least = min(least, lightest(block ^ shift))
    return least


def _syndromes_by_weight(rows: list[int], n: int, heaviest: int) -> list[Packed]:
    """Entry t has the syndromes of all words of weight t, up to the heaviest."""
    syndromes = [np.zeros(1, np.uint64)] + [np.empty(0, np.uint64) for _ in range(heaviest)]
    for bit in range(n):
        of_t = gf2.residue(word_of(0, 1 << bit), rows)
        of_c = gf2.residue(word_of(1 << bit, 0), rows)
        of_each_letter = np.array([of_t, of_c, of_t ^ of_c], np.uint64)
        # The heaviest go first, so that no word is given two letters at this position.
        for weight in range(heaviest, 0, -1):
            extended = syndromes[weight - 1][:, None] ^ of_each_letter
            syndromes[weight] = np.concatenate([syndromes[weight], extended.ravel()])
    return syndromes


def _syndromes_differ(rows: list[int], n: int, d: int) -> bool:
    """Whether the rows span a code of distance d.

    A codeword lighter than d would be the sum of two words with one syndrome. One of them would weigh at
    most (d - 1) // 2, and the other at most d // 2.
    """
    by_weight = _syndromes_by_weight(rows, n, d // 2)
    radius = (d - 1) // 2
    ball = np.sort(np.concatenate(by_weight[: radius + 1]))
    if (ball[1:] == ball[:-1]).any():
        return False
    if d % 2 == 1:
        return True
    just_outside = by_weight[radius + 1]
    nearest_in_ball = ball[ball.searchsorted(just_outside) % len(ball)]
    return not (nearest_in_ball == just_outside).any()


def has_distance(coset: Coset, d: int) -> bool:
    """Whether all words of the coset are d or more apart."""
    rows, n = _rows_to_weigh(coset), coset.n
    work = proof_cost(n, len(rows), d)
    if work > PLANNING_COST:
        rounds = information_sets.plan(rows, n, d)
        work_of_rounds = sum(each.word_count for each in rounds)
        if work_of_rounds <= min(work, MAX_COST):
            return next(information_sets.light_words(rounds, d), None) is None
        work = min(work, work_of_rounds)
    if work > MAX_COST:
        raise LimitError(
            f"proving distance {d} for a code of 2^{len(rows)} words of length {n} takes about {work:.1e} "
            f"steps, past the limit of {MAX_COST:.1e}"
        )
    if _weighing_is_cheaper(n, len(rows), d):
        return _least_weight(rows, n) >= d
    return _syndromes_differ(rows, n, d)


def minimum_distance(coset: Coset) -> int:
    """The least distance between two words of the coset, or n if it has only one word."""
    rows, n = _rows_to_weigh(coset), coset.n
    if (1 << len(rows)) <= PLANNING_COST:
        return _least_weight(rows, n)
    for d in range(2, n + 1):
        if not has_distance(coset, d):
            return d - 1
    return n
