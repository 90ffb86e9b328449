"""Brouwer and Zimmermann's method, and counts by GC-content, against a list of all the words."""

import random

import numpy as np
import pytest

from dnacode._constructions import information_sets
from dnacode._constructions.cosets import Coset
from dnacode._math import gf2
from dnacode._model import planes


def random_rows(rng, n):
    """Some positions are left all A, or take only two letters."""
    mask = planes.word_of(rng.getrandbits(n) | rng.getrandbits(n), rng.getrandbits(n) | rng.getrandbits(n))
    mask = rng.choice([mask, planes.word_of(gf2.all_ones(n), gf2.all_ones(n))])
    return gf2.echelon_form(rng.getrandbits(64) & mask for _ in range(rng.randint(0, 11)))


@pytest.mark.parametrize("n", [1, 2, 5, 8, 13, 32])
def test_exactly_the_light_words_are_listed(n):
    rng = random.Random(n)
    for _ in range(25):
        rows, d = random_rows(rng, n), rng.randint(1, n + 1)
        words = gf2.subset_sums(rows)[1:].tolist()
        expected = {
            word for word, text in zip(words, planes.spell(words, n), strict=True) if n - text.count("A") < d
        }
        blocks = list(information_sets.light_words(information_sets.plan(rows, n, d), d))
        assert {word for block in blocks for word in block.tolist()} == expected
        assert all(len(block) for block in blocks)


@pytest.mark.parametrize("n", [1, 4, 9, 32])
def test_words_are_counted_by_gc_content(n):
    rng = random.Random(n)
    for _ in range(25):
        rows = random_rows(rng, n)
        offset = planes.word_of(rng.getrandbits(n), rng.getrandbits(n))
        texts = planes.spell((gf2.subset_sums(rows) ^ np.uint64(offset)).tolist(), n)
        contents = [text.count("C") + text.count("G") for text in texts]
        assert Coset(n, tuple(rows), offset).gc_counts() == [contents.count(w) for w in range(n + 1)]
