"""Lexicodes under edit metrics and under filters."""

import dataclasses
import itertools
import random
import subprocess

import numpy as np
import pytest
from design_twins import passes, random_claims
from verify_twins import METRICS, rc

from dnacode import LimitError, ParameterError, best_lexicode, lexicode, read, rebuild, verify
from dnacode._constructions.lexicodes import start_scan
from dnacode._constructions.sieves import Census, make_sieve
from dnacode._model.constraints import Constraints
from dnacode._model.words import from_text, pack, to_text, unpack
from dnacode.orders import Order

native = pytest.mark.native
ODOT = {"01": "A", "10": "C", "11": "G", "00": "T"}


def listing(n, order, offset, count=None):
    if order == "factored":
        for i, j in itertools.product(range(2**n), repeat=2):
            x, y = f"{(offset[0] + i) % 2**n:0{n}b}", f"{(offset[1] + j) % 2**n:0{n}b}"
            yield "".join(ODOT[a + b] for a, b in zip(x, y, strict=True))
        return
    for k in range(4**n if count is None else count):
        yield "".join(order[(offset + k) // 4**i % 4] for i in reversed(range(n)))


def images(word, claims):
    return [rc(word)] * claims.rc + [word[::-1]] * claims.reverse


def slow_greedy(candidates, claims, start=(), limit=None):
    code, distance = list(start), METRICS[claims.metric]
    for word in candidates:
        if len(code) == limit:
            break
        is_far = all(
            distance(a, b) >= claims.d
            for other in reversed(code)
            for a, b in [
                (word, other),
                *((word, image) for image in images(other, claims)),
                *((image, other) for image in images(word, claims)),
            ]
        )
        if (
            is_far
            and passes(word, claims)
            and all(distance(word, x) >= claims.d for x in images(word, claims))
        ):
            code.append(word)
    return code


@native(every=4)
@pytest.mark.parametrize("seed", range(30))
@pytest.mark.slow
def test_the_words_are_those_of_the_definition(seed, kernel):
    rng = random.Random(seed)
    n, metric = rng.choice([1, 2, 3, 4, 5, 5, 6]), list(METRICS)[seed % 3]
    claims = dataclasses.replace(
        random_claims(rng, n) if seed % 2 else Constraints(n),
        d=rng.randint(max(n - 3, 1), n),
        metric=metric,
        rc=rng.random() < 0.4,
        reverse=rng.random() < 0.3,
    )
    order, offset = "".join(rng.sample("ACGT", 4)), rng.choice([0, rng.randrange(4**n)])
    if metric == "hamming" and rng.random() < 0.5:
        order, offset = "factored", (rng.randrange(2**n), rng.randrange(2**n))
    start = slow_greedy(listing(n, "GTCA", rng.randrange(4**n)), claims, limit=rng.randint(0, 2))
    limit = rng.choice([None, None, 3])
    code = lexicode(**claims.stated(), order=order, offset=offset, include=start, limit=limit)
    assert list(code) == slow_greedy(listing(n, order, offset), claims, start, limit)
    assert rebuild(code.recipe) == code and code.claims == claims.stated()


@native(every=3)
@pytest.mark.parametrize("metric", ["levenshtein", "seqlev"])
@pytest.mark.parametrize(
    ("n", "d"), [(9, 2), (15, 8), (16, 3), (16, 9), (17, 4), (24, 12), (31, 5), (32, 3), (32, 13)]
)
def test_long_words_among_many_near_ones(n, d, metric, kernel):
    """The included words lie near the stretch that is scanned, so that the lists are long at every depth."""
    rng = random.Random(n + d)
    claims, offset = Constraints(n, d, rc=n % 3 == 0, metric=metric), rng.randrange(4**n - 300)
    stretch = list(listing(n, "ACGT", offset, 300))

    def edited(word):
        letters = list(word)
        for _ in range(rng.randint(d, d + 3)):
            del letters[rng.randrange(n)]
            letters.insert(rng.randrange(n), rng.choice("ACGT"))
        return "".join(letters)

    near = (edited(rng.choice(stretch)) for _ in range(150))
    start = [rc(word) if claims.rc and rng.random() < 0.5 else word for word in near]
    start = [word for word in start if slow_greedy(stretch[::30], claims, [word], limit=2)[1:]][:40]
    expected = slow_greedy(stretch, claims, start)
    scan = start_scan(claims, Order(n, "ACGT", offset))
    scan.start_with(pack(from_text(start, n)))
    while offset <= scan.next_rank < offset + len(stretch):
        scan.run(10**6, 300_000, None)
    found = to_text(unpack(scan.words(), n))
    assert found[: len(start)] + [word for word in found[len(start) :] if word in stretch] == expected


@pytest.mark.parametrize(
    "filters", [{"max_run": 1}, {"alphabet": "ACT", "max_stem": 1}, {"avoid": ["GC", "T$"]}]
)
@pytest.mark.parametrize("order", ["CATG", "factored"])
def test_filters_in_words_longer_than_a_slab(filters, order):
    scan_order = Order.of(9, order, (5, 77) if order == "factored" else 99_999)
    words = unpack(make_sieve(Constraints(9, **filters)).every_word(4**9, 10**12), 9)
    ranks = scan_order.ranks(words).astype(np.int64)
    if order == "factored":
        ranks = (ranks // 512 - 5) % 512 * 512 + (ranks - 77) % 512
    left = words[np.argsort(ranks if order == "factored" else (ranks - 99_999) % 4**9)]
    expected = []
    while len(left):
        expected += to_text(left[:1])
        left = left[np.count_nonzero(left != left[0], axis=1) >= 5]
    assert list(lexicode(9, 5, **filters, order=order, offset=scan_order.offset)) == expected


@native
@pytest.mark.parametrize("metric", METRICS)
def test_a_scan_that_is_run_in_steps_gives_the_same_words(metric):
    claims, order = Constraints(9, 4, (3, 5), rc=True, metric=metric, max_run=2), Order(9, "GATC", 77_777)
    scan, steps = start_scan(claims, order), 1
    while not scan.run(4**9, 8000, None):
        steps += 1
    expected = lexicode(**claims.stated(), order="GATC", offset=77_777)
    assert steps > 3 and to_text(unpack(scan.words(), 9)) == list(expected)


@pytest.mark.parametrize("case", [(9, 4, "levenshtein", 0, 9, 9), (10, 5, "seqlev", 4, 6, 2)], ids=str)
def test_the_words_are_those_of_the_plain_greedy(case, root, kernel):
    subprocess.run(["cc", "-O1", root / "benchmarks" / "plain_edit_greedy.c", "-o", "plain"], check=True)
    expected = subprocess.check_output(["./plain", *map(str, case)], text=True).split()
    n, d, metric, low, high, max_run = case
    assert list(lexicode(n, d, (low, high), metric=metric, max_run=max_run)) == expected


def test_sizes_that_others_found():
    assert len(lexicode(11, 4, metric="levenshtein")) == 4574
    assert len(lexicode(13, 5, (6, 7), metric="seqlev", max_run=2)) == 611


def test_the_best_of_many_scans():
    claims = {"metric": "seqlev", "max_run": 2, "avoid": ["GGC"], "rc": True}
    best = best_lexicode(8, 3, (3, 5), **claims, trials=2, workers=2)
    assert len(best) >= len(lexicode(8, 3, (3, 5), **claims)) and verify(best).ok
    assert rebuild(best.recipe) == best == best_lexicode(8, 3, (3, 5), **claims, trials=2, workers=1)


def test_what_is_refused():
    with pytest.raises(ParameterError, match="the factored order is for Hamming distance"):
        lexicode(8, 3, metric="seqlev", order="factored")
    with pytest.raises(ParameterError, match="the words to include must meet the constraints"):
        lexicode(8, 3, metric="levenshtein", include=["ACGTACGT", "CGTACGTA"])
    with pytest.raises(ParameterError, match="the words to include must meet the constraints"):
        lexicode(8, 3, max_run=2, include=["AAACGTAC"])
    for claims in [{"metric": "seqlev"}, {"avoid": ["N$"]}, {"metric": "levenshtein", "max_run": 2}]:
        with pytest.raises(LimitError, match="use design"):
            lexicode(30, 9, **claims)


def test_strict_filters_and_a_limit_bring_long_words_within_reach():
    assert verify(lexicode(24, 9, metric="seqlev", alphabet="AC", max_run=2)).ok
    assert len(lexicode(32, 4, metric="levenshtein", max_run=2, limit=500)) == 500


def test_the_census_of_a_sieve():
    sieve = make_sieve(Constraints(9, 1, (4, 5), max_run=2, avoid=("GGC", "T$")))
    words, census = sieve.every_word(4**9, 10**12), Census.of(sieve)
    assert census.passing == pytest.approx(len(words), rel=0.06)
    for share in (0.1, 0.5, 0.9):
        assert census.share_before(int(np.quantile(words, share))) == pytest.approx(share, abs=0.04)


def test_the_command(cli):
    done = cli("lexicode", "-n", 9, "-d", 4, "--metric", "seqlev", "--max-run", 2, "--rc", "-o", "code.json")
    assert done.status == 0 and read("code.json") == lexicode(9, 4, metric="seqlev", max_run=2, rc=True)
    assert cli("verify", "code.json").status == 0
