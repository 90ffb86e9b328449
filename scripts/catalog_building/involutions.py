"""Turns an additive code into one that equals its reverse, which is what a code with rc is cut from.

An automorphism of a code moves its positions and relabels their letters, and so gives the same code again.
An involution is one that undoes itself. It exchanges some positions in pairs and fixes the rest. If each pair
is put at opposite places, and its letters are labelled alike, then the involution is the reversal. The
fixed positions go into the middle, as the centre of a ``CentredCoset``.

The automorphisms are those of a graph of the code's lightest words, which igraph finds by the BLISS method.
"""

import functools
import itertools
import random
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from dnacode._constructions import information_sets
from dnacode._constructions.centred_codes import CentredCoset
from dnacode._constructions.cosets import Coset
from dnacode._math import gf2
from dnacode._model.planes import PLANE_BITS, fill_of, letter_at, single_letter, template_of, word_of
from dnacode._model.words import Packed

#: A code is passed over if more words must be weighed, or more put into the graph. Either takes seconds.
MAX_WORDS_WEIGHED = 1 << 29
MAX_WORDS_IN_GRAPH = 400_000
#: The number of random automorphisms whose powers are tried.
DRAWS = 200
#: The letters that an automorphism may relabel, as 2 * template + fill. It always keeps A.
_LETTERS = (1, 2, 3)

#: CatalogEntry 3 * position + letter - 1 is the same number for the image of that letter at that position.
Automorphism = NDArray[np.int64]


def _dual_rows(code: Coset) -> list[int]:
    """A basis of the dual under the one inner product that every relabelling of the letters keeps."""
    exchanged_planes = [word_of(fill_of(row), template_of(row)) for row in code.rows]
    positions = word_of(gf2.all_ones(code.n), gf2.all_ones(code.n))
    return [row for row in gf2.dual_basis(exchanged_planes, 2 * PLANE_BITS) if row & positions]


def _rank(words: Packed) -> int:
    rank = 0
    while len(words := words[words != 0]):
        first = int(words[0])
        words = np.where(words & np.uint64(gf2.lowest_bit(first)), words ^ np.uint64(first), words)
        rank += 1
    return rank


def _spanning_light_words(rows: list[int], n: int) -> Packed | None:
    """All the words up to the least weight at which they span the code, unless they are too many."""
    for heaviest in range(1, n + 1):
        rounds = information_sets.plan(rows, n, heaviest + 1)
        if sum(each.word_count for each in rounds) > MAX_WORDS_WEIGHED:
            return None
        blocks = information_sets.light_words(rounds, heaviest + 1)
        words = np.unique(np.concatenate([np.empty(0, np.uint64), *blocks]))
        if len(words) > MAX_WORDS_IN_GRAPH:
            return None
        if _rank(words) == len(rows):
            return words
    return None


@functools.lru_cache(maxsize=1024)
def automorphism_generators(code: Coset) -> list[Automorphism]:
    """Generators of the code's automorphisms. There are none if finding them would take too long."""
    import igraph

    n = code.n
    # A code and its dual have the same automorphisms, and the smaller has fewer light words.
    words = _spanning_light_words(min(gf2.echelon_form(code.rows), _dual_rows(code), key=len), n)
    if words is None:
        return []

    # The vertices are each letter at each position, then the positions, and then the words.
    first_position, first_word = 3 * n, 4 * n
    edges = []
    for position, letter in itertools.product(range(n), _LETTERS):
        vertex = 3 * position + letter - 1
        has_it = (words & np.uint64(single_letter(3, position))) == single_letter(letter, position)
        others = np.append(first_word + np.flatnonzero(has_it), first_position + position)
        edges.append(np.column_stack([np.full(len(others), vertex), others]))
    graph = igraph.Graph(n=first_word + len(words), edges=np.concatenate(edges))
    colours = [0] * first_position + [1] * n + [2] * len(words)
    return [np.array(images[:first_position]) for images in graph.automorphism_group(color=colours)]


def _involution_among_powers(automorphism: Automorphism) -> Automorphism | None:
    identity = np.arange(len(automorphism))
    powers = [automorphism]
    while not np.array_equal(powers[-1], identity):
        powers.append(automorphism[powers[-1]])
    return powers[len(powers) // 2 - 1] if len(powers) % 2 == 0 else None


def _rearranged(code: Coset, involution: Automorphism) -> CentredCoset:
    images = involution.reshape(code.n, 3)
    partners = (images[:, 0] // 3).tolist()
    firsts = [position for position, partner in enumerate(partners) if position < partner]
    fixed = [position for position, partner in enumerate(partners) if position == partner]
    seconds = [partners[position] for position in reversed(firsts)]

    def moved(row: int) -> int:
        word = 0
        for place, position in enumerate(firsts + fixed + seconds):
            letter = letter_at(row, position)
            if letter != 0 and position in seconds:
                letter = int(images[position, letter - 1]) % 3 + 1
            word |= single_letter(letter, place)
        return word

    return CentredCoset(Coset(code.n, tuple(map(moved, code.rows))), len(fixed))


def mirrored_codes(code: Coset, generator: random.Random) -> Iterator[CentredCoset]:
    """The code, rearranged for each kind of involution that some random automorphisms reveal."""
    generators = automorphism_generators(code)
    if not generators:
        return
    automorphism: Automorphism = np.arange(3 * code.n)
    kinds_seen = set()
    for _ in range(DRAWS):
        for each in generator.choices(generators, k=generator.randint(1, 2 * len(generators))):
            automorphism = each[automorphism]
        involution = _involution_among_powers(automorphism)
        if involution is None:
            continue
        # Involutions that fix as many positions and as many letters are taken to be of one kind.
        vertices = np.arange(len(involution))
        kind = (np.count_nonzero(involution // 3 == vertices // 3), np.count_nonzero(involution == vertices))
        if kind not in kinds_seen:
            kinds_seen.add(kind)
            yield _rearranged(code, involution)
