"""The parts of ``design``, each against its definition."""

import dataclasses
import itertools
import random

import numpy as np
import pytest
from design_twins import in_conflict, passes, random_claims
from verify_twins import METRICS, mutated, random_word, rc

from dnacode._constructions.coset_distance import has_distance, proof_cost
from dnacode._constructions.cosets import Coset, CosetWords
from dnacode._constructions.sieves import make_sieve
from dnacode._extensions.barcodes import Packing
from dnacode._model import index_keys, planes
from dnacode._model.constraints import Constraints
from dnacode._model.metrics import Metric
from dnacode._model.word_maps import mirror_maps
from dnacode._model.words import distances, from_text, pack, reverse_complements, to_text, unpack
from dnacode._runtime.kernels import kernel_number
from dnacode.designing import additive, starts
from dnacode.designing.context import BARRED, ConflictFreeSet, DesignContext
from dnacode.designing.filters import WordFilter

native = pytest.mark.native


def packed(words):
    return pack(from_text(words))


def spelled(words, n):
    return to_text(unpack(words, n))


@native
@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_the_sieve_lists_what_passes(n):
    rng, everything = random.Random(n), list(map("".join, itertools.product("ACGT", repeat=n)))
    for _ in range(60):
        claims = random_claims(rng, n)
        expected = [word for word in everything if passes(word, claims)]
        assert spelled(make_sieve(claims).every_word(4**n, 10**9), n) == expected, claims


@native
@pytest.mark.parametrize("n", [6, 9, 16, 31, 32])
def test_the_sieve_tests_and_draws(n):
    rng = random.Random(n)
    for _ in range(25):
        claims = random_claims(rng, n)
        sieve = make_sieve(claims)
        drawn = spelled(sieve.draw(8, 1), n)
        words = drawn + [mutated(rng, word, 1) for word in drawn] + [random_word(rng, n) for _ in range(12)]
        expected = [word for word in words if passes(word, claims)]
        assert spelled(sieve.passing(packed(words)), n) == expected, claims
        assert expected[: len(drawn)] == drawn


@native
@pytest.mark.parametrize("n", [7, 8])
@pytest.mark.parametrize("mirrored", [False, True])
def test_arranging_keeps_distances_and_saves_words(n, mirrored):
    rng = random.Random(0)
    words = packed([random_word(rng, n) for _ in range(80)])
    sieve = make_sieve(Constraints(n, 1, (3, 5), mirrored, max_run=2))
    moved = sieve.arrange(words, 1, 10**6)
    assert len(sieve.passing(moved)) > len(sieve.passing(words))
    assert (distances(moved[:, None], moved) == distances(words[:, None], words)).all()
    before, after = (distances(x[:, None], reverse_complements(x, n)) for x in (words, moved))
    assert not mirrored or (before == after).all()


@native
@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize(("n", "d"), [(2, 1), (6, 2), (6, 6), (7, 3), (10, 5), (11, 4), (13, 3), (32, 4)])
def test_each_way_of_finding_conflicts(kernel, metric, mirrored, n, d):
    rng = random.Random(n)
    centres = [random_word(rng, n) for _ in range(3)]
    near = [mutated(rng, rng.choice([word, rc(word)]), rng.randint(0, d + 1)) for word in centres * 14]
    words = sorted(set(near))
    expected = [sum(in_conflict(centre, word, d, metric, mirrored) for word in words) for centre in centres]
    length = n - (d - 1) * (metric == "seqlev")
    cuts = [index_keys.keys(length, k, d - 1, metric != "hamming") for k in (d, d + 1) if k <= length]
    for keys in [[[()]], *cuts, *[[]] * (6 <= n <= 13)]:
        number = list(Metric).index(metric)
        packing = Packing(
            packed(words), None, n, d, number, mirror_maps(mirrored, False), keys, kernel_number()
        )
        assert packing.count_conflicts(packed(centres)).tolist() == expected, keys


@native
@pytest.mark.parametrize("metric", METRICS)
def test_local_search_keeps_its_covers_true(metric):
    rng, claims = random.Random(1), Constraints(6, 3, metric=metric, rc=True)
    context = DesignContext(claims, 0)
    words = np.unique(context.filter.passing(packed([random_word(rng, 6) for _ in range(150)])))
    text, choice = spelled(words, 6), ConflictFreeSet(context, words)

    def checked():
        chosen = spelled(choice.chosen(), 6)
        covers = [
            BARRED if in_conflict(word, "ACCAAT", 3, metric, True)
            else sum(in_conflict(word, other, 3, metric, True) for other in chosen)
            for word in text
        ]  # fmt: skip
        assert choice.conflict_counts().tolist() == covers
        assert {covers[text.index(word)] for word in chosen} == {1}
        return len(chosen)

    choice.rule_out_near(packed(["ACCAAT"]))
    choice.fill(words)
    greedy = checked()
    choice.improve(2_000_000, patience=10, depth=2)
    improved = checked()
    choice.balance(1_000_000)
    assert checked() == improved > greedy


def test_the_table_of_additive_codes_is_true():
    for entry in additive.table():
        coset = Coset(entry.n, entry.rows)
        assert coset.dimension == len(entry.rows)
        assert has_distance(coset, entry.d), entry[:2]


def test_cut_codes_have_their_size_and_distance():
    rng = random.Random(0)
    for n in [*range(1, 15), 19, 25, 31, 32]:
        for d in range(1, n + 1):
            entry = additive.best_code(additive.table(), n, d)
            coset = entry.cut(n, d, rng)
            assert coset.n == n and coset.dimension >= entry.dimension_at(n, d) >= 2
            assert proof_cost(n, coset.dimension, d) > 1 << 14 or has_distance(coset, d), (n, d)


@pytest.mark.parametrize("z4", [False, True])
def test_a_scramble_gives_each_word_once(z4):
    rng = random.Random(0)
    offset, *rows = planes.parse([random_word(rng, 12) for _ in range(8 if z4 else 14)], 12)
    coset = Coset(12, tuple(rows), offset, z4)
    scramble = starts.ShuffledCoset(DesignContext(Constraints(12), 0), coset)
    taken, listed = np.concatenate([scramble.take(5000) for _ in range(5)]), CosetWords(coset, 0, 12, False)
    assert sorted(taken) == sorted(listed.packed(0, listed.size))


@native
@pytest.mark.parametrize("n", [1, 2, 5, 12, 32])
def test_arranging_counts_as_the_sieve_does(n):
    """It returns the best map by its own count, so a wrong count soon loses words."""
    rng = random.Random(n)
    for seed in range(30):
        sieve = make_sieve(dataclasses.replace(random_claims(rng, n), rc=False))
        words = sieve.draw(rng.choice([0, 1, 127, 130]), seed)
        assert (sieve.arrange(words, seed, 10**5) == words).all()
        words = np.concatenate([words, packed([random_word(rng, n) for _ in range(3)])])
        assert len(sieve.passing(sieve.arrange(words, seed, 10**5))) >= len(sieve.passing(words))


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("mirrored", [False, True])
def test_words_of_other_lengths_are_kept_apart_as_the_verifier_measures(metric, mirrored):
    rng, kept = random.Random(metric), 0
    for n, lengths, d in (10, [8], 3), (6, [9, 4], 2), (8, [7, 12], 5), (7, [2], 4), (30, [32, 27], 4):
        others = [[random_word(rng, length) for _ in range(3)] for length in lengths]
        near = [
            (rng.choice([word, rc(word)]) + random_word(rng, n))[:n] for words in others for word in words
        ]
        near += [rc(word) for word in near]
        words = [mutated(rng, word, rng.randint(0, d + 2)) for word in near * 6]
        claims = Constraints(n, d, rc=mirrored, metric=metric)
        expected = [
            word
            for word in words
            if passes(word, claims)
            and not any(in_conflict(word, other, d, metric, mirrored) for each in others for other in each)
        ]
        assert spelled(WordFilter(claims, list(map(from_text, others))).passing(packed(words)), n) == expected
        kept += len(expected)
    assert kept > 20


@native(every=3)
@pytest.mark.parametrize("metric", ["levenshtein", "seqlev"])
@pytest.mark.parametrize(("n", "d"), [(8, 3), (12, 7), (16, 9), (24, 8), (32, 12), (32, 20)])
def test_conflicts_in_a_list_that_is_screened(kernel, metric, n, d):
    rng = random.Random(n + d)
    centres = [random_word(rng, n) for _ in range(2)]
    near = [mutated(rng, word, rng.randint(d - 2, 2 * d)) for word in centres * 150]
    words = sorted({*near, *(random_word(rng, n) for _ in range(300))})
    packing = Packing(packed(words), None, n, d, list(Metric).index(metric), [], [[()]], kernel_number())
    expected = [sum(in_conflict(centre, word, d, metric, False) for word in words) for centre in centres]
    assert packing.count_conflicts(packed(centres)).tolist() == [min(count, 254) for count in expected]
