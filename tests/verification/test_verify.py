"""The verifier's measures and verdicts, against slow twins."""

import itertools
import random
import signal
import time

import numpy as np
import pytest
import verify_twins as twin
from hypothesis import given
from hypothesis import strategies as st

from dnacode import Code, FormatError, LimitError, ParameterError
from dnacode.verification import pairs, plans, verify
from dnacode.verification.metrics import distance

EDGES = [1, 2, 7, 15, 16, 17, 31, 32, 33, 63, 64, 65, 128, 129, 255, 256]


def family(rng, lengths, size):
    """Different words, many of them near each other or near each other's mirror images."""
    words = []
    for _ in range(size):
        n = rng.choice(lengths)
        parent = rng.choice(words) if words and rng.random() < 0.7 else twin.random_word(rng, n)
        parent = rng.choice([parent, parent, twin.rc(parent), parent[::-1]])
        words.append(twin.mutated(rng, (parent + twin.random_word(rng, n))[:n], rng.randint(1, 6)))
    return list(dict.fromkeys(words))


def check_against_twin(words, metric, d):
    measure = twin.METRICS[metric]
    report = verify(words, d=d, rc=True, reverse=True, metric=metric)
    found = report.sets[0]
    expected = {"d": [measure(a, b) for a, b in itertools.combinations(words, 2)]}
    for kind, mirror in ("rc", twin.rc), ("reverse", lambda word: word[::-1]):
        expected[kind] = [
            measure(a, mirror(b))
            for (i, a), (j, b) in itertools.product(enumerate(words), repeat=2)
            if i <= j or metric == "seqlev" or len(a) != len(b)
        ]
    least = [min(distances, default=None) for distances in expected.values()]
    assert [found.min_distance, found.min_rc_distance, found.min_reverse_distance] == least
    counts = {kind: sum(x < d for x in distances) for kind, distances in expected.items()}
    assert found.violation_counts == {kind: count for kind, count in counts.items() if count}
    for pair in found.closest:
        assert measure(pair.first.word, pair.second.word) == pair.distance == least[0]
        assert words[int(pair.first.place.split()[1]) - 1] == pair.first.word
    unclaimed = verify(words, metric=metric)
    assert unclaimed.ok == (least[0] != 0)
    assert [unclaimed.min_distance, unclaimed.min_rc_distance] == least[:2]


@pytest.fixture
def bucketed(monkeypatch):
    """Makes a few words seem so many that they are bucketed; gives the sizes of the plans made."""
    cheapest, sizes = plans.cheapest, []

    def plan(shape, radius):
        made = cheapest(shape._replace(pairs=shape.pairs * 10**5), radius)
        sizes.append(len(made.keys))
        return made

    monkeypatch.setattr(pairs, "SMALL_WORK", -1)
    monkeypatch.setattr(plans, "MAX_KEYS", 300)
    monkeypatch.setattr(plans, "cheapest", plan)
    yield sizes
    plans._edit_choices.cache_clear()


@pytest.mark.native
@pytest.mark.parametrize("metric", twin.METRICS)
def test_all_pairs_agree_with_the_twin(kernel, metric):
    rng = random.Random(1)
    for n in EDGES:
        check_against_twin(
            family(rng, [n], 36 if n == 7 else 18 if n < 18 else 10 if n < 66 else 3), metric, min(n, 4)
        )
    for lengths in [3, 5, 6], [15, 17], [30, 33, 34], [63, 66]:
        check_against_twin(family(rng, lengths, 12), metric, 3)


@pytest.mark.native(every=2)
@pytest.mark.parametrize("metric", twin.METRICS)
@pytest.mark.slow
def test_buckets_agree_with_the_twin(kernel, metric, bucketed):
    rng = random.Random(kernel)
    for lengths in [8], [12], [16], [21], [40], [64], [70], [10, 11, 13], [63, 65]:
        for d in rng.randint(1, 3), rng.randint(4, 5):
            size = 40 if metric != "seqlev" else 14 if lengths[0] < 20 else 6
            check_against_twin(family(rng, lengths, size), metric, d)
    assert max(bucketed) > 20


@pytest.mark.native
@pytest.mark.parametrize(("metric", "name"), [("hamming", "Hamming"), ("levenshtein", "Levenshtein")])
def test_thousands_of_words_agree_with_rapidfuzz(kernel, metric, name):
    import rapidfuzz

    words = twin.random_words(random.Random(2), 1500, 11)
    table = rapidfuzz.process.cdist(words, words, scorer=getattr(rapidfuzz.distance, name).distance)
    distances = table[np.triu_indices(len(words), 1)]
    report = verify(words, d=3, metric=metric)
    assert (report.min_distance, report.violation_count) == (distances.min(), (distances < 3).sum())


@pytest.mark.native
def test_distance_agrees_with_the_twin():
    rng = random.Random(3)
    for n, m in itertools.product([0, *EDGES], repeat=2):
        a = twin.random_word(rng, n)
        b = twin.mutated(rng, (a + twin.random_word(rng, m))[:m], rng.randint(0, 40))
        for metric, measure in twin.METRICS.items():
            assert distance(a, b.lower(), metric=metric) == measure(a, b)


def test_distance_agrees_with_dnabarcodes(shared):
    lines = (shared / "reference/dnabarcodes/pairs.csv").read_text().split()[1:]
    assert len(lines) == 300
    for a, b, *expected, _ in (line.split(",") for line in lines[::4]):
        for metric, value in zip(("hamming", "seqlev", "levenshtein"), expected, strict=True):
            assert distance(a, b, metric=metric) == verify([a, b], metric=metric).min_distance == int(value)


def test_distance_refuses_bad_input():
    with pytest.raises(ParameterError, match="'N' at position 3"):
        distance("ACGT", "ACNT")
    with pytest.raises(LimitError, match="at most 256 letters, got 257"):
        distance("A" * 257, "A")
    with pytest.raises(ParameterError, match="metric must be one of"):
        distance("A", "A", metric="edit")
    with pytest.raises(TypeError, match="must be a string"):
        distance(5, "A")


@given(
    st.lists(st.text("ACGT", min_size=1, max_size=14), min_size=1, max_size=8, unique=True),
    st.tuples(st.text("ACGT", max_size=5), st.text("ACGT", max_size=5)),
    st.text("ACGTRYSWKMBDHVN", min_size=1, max_size=5),
    st.integers(1, 3),
    st.integers(0, 3),
)
def test_filters_agree_with_the_twin(words, flanks, motif, max_run, max_stem):
    words = list(dict.fromkeys(["A", *words]))  # too short to hold the flanks, so none are stripped
    filters = {
        "max_run": max_run,
        "avoid": [motif],
        "flanks": flanks,
        "alphabet": "ACT",
        "max_stem": max_stem,
    }
    found = verify(words, w=(0, 1), **filters).sets[0]
    gc = [word.count("G") + word.count("C") for word in words]
    expected = {
        "duplicate": sum(twin.hamming(*pair) == 0 for pair in itertools.combinations(words, 2)),
        "w": sum(count > 1 for count in gc),
        "max_run": sum(twin.longest_run(word, flanks) > max_run for word in words),
        "avoid": sum(twin.holds_motif(word, motif, flanks) for word in words),
        "alphabet": sum("G" in word for word in words),
        "max_stem": sum(twin.longest_stem(word) > max_stem for word in words),
    }
    assert found.violation_counts == {kind: count for kind, count in expected.items() if count}
    assert (found.gc_min, found.gc_max, found.max_run) == (
        min(gc),
        max(gc),
        max(map(twin.longest_run, words)),
    )
    for place, counts in enumerate(found.letter_counts):
        assert counts == [sum(word[place : place + 1] == letter for word in words) for letter in "ACGT"]


def test_flanks_that_every_word_has_are_not_added_again():
    report = verify(["GGACTACC", "GGCATTCC"], w=(1, 1), max_run=2, flanks=("GG", "CC"))
    assert (report.ok, report.sets[0].lengths) == (True, {4: 2})
    assert "stripped the flanks" in report.notes[0]
    assert verify(Code(["GGACTACC", "GGCATTCC"]), max_run=2, flanks=("GG", "CC")).violation_count == 2


def test_a_failure_names_the_words_their_places_and_the_distance():
    report = verify(["AAAA", "CCCC", "AAAT", "CCCC"], d=2)
    assert not report
    assert [str(violation) for violation in report.violations] == [
        "CCCC (word 2) and CCCC (word 4) are the same",
        "AAAA (word 1) and AAAT (word 3) are at distance 1, below d = 2",
    ]
    assert (report.min_distance, report.violations[1].distance, report.sets[0].corrects) == (0, 1, None)


def test_a_word_is_compared_with_its_own_reverse_complement():
    assert verify(["ACGT"]).ok
    report = verify(["ACGT"], rc=True)
    assert (report.ok, report.min_distance, report.min_rc_distance) == (False, None, 0)


def test_a_code_is_held_to_its_claims_unless_an_argument_replaces_one():
    code = Code(["AACC", "ACAC"], d=3, w=2)
    assert verify(code).sets[0].violation_counts == {"d": 1}
    assert verify(code, d=2).ok
    assert verify(code.to_numpy()).min_distance == 2
    assert verify(Code([], n=4, d=2, rc=True)).ok
    assert verify([], d=2).size == 0


def test_claims_stay_in_their_own_metric():
    shifted = ["ACGTAC", "CGTACG"]
    report = verify(Code(shifted, d=6), metric="levenshtein")
    assert (report.ok, report.min_distance) == (True, 2)
    assert not verify(Code(shifted, d=3, metric="levenshtein"), metric="hamming").ok


@pytest.mark.native
def test_millions_of_violations_are_counted_and_few_are_kept(monkeypatch):
    words = ["".join(word) for word in itertools.product("ACGT", repeat=7)]
    report = verify(words, d=3)
    assert (report.violation_count, len(report.violations)) == (4**7 * (7 * 3 + 21 * 9) // 2, 5)
    assert "and 1,720,315 more of this kind" in str(report)
    assert verify(["ACGT"] * 200_000, d=3).violation_count == 199_999
    monkeypatch.setattr(pairs, "MAX_COUNTED", 10)
    capped = verify([*(word for word in words[:3000] if sum(map(ord, word)) % 2), "TTTTTTT"], d=7)
    assert (capped.violation_count, capped.min_distance) == (10, 1)
    assert "may be more" in capped.notes[0]


@pytest.mark.native
def test_a_signal_stops_a_long_search():
    def interrupt(*_):
        raise KeyboardInterrupt

    letters = np.random.default_rng(1).integers(0, 4, (20_000, 200))
    side = pairs.Side(letters.astype(np.uint8), np.arange(len(letters), dtype=np.uint32))
    previous = signal.signal(signal.SIGVTALRM, interrupt)
    start = time.process_time()
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.2)
    try:
        with pytest.raises(KeyboardInterrupt):
            pairs.PairSearch("levenshtein", 0, lambda *_: None).within_lengths([side])
    finally:
        signal.signal(signal.SIGVTALRM, previous)
    assert time.process_time() - start < 30  # the whole search takes minutes


@pytest.mark.parametrize(
    ("words", "keywords", "error", "message"),
    [
        (["ACGT"], {"d": 5}, ParameterError, "d must be from 1 to n = 4, got 5"),
        (["ACGT"], {"w": 5}, ParameterError, "w must be from 0 to n = 4, got 5"),
        (["ACGT"], {"d": 2.0}, TypeError, "d must be an integer, got 2.0"),
        (["ACGT"], {"mismatches": -1}, ParameterError, "mismatches must be from 0"),
        (["ACGT"], {"rule": "all"}, ParameterError, "rule must be one of both, either"),
        (["ACGT"], {"slice": (2, 9)}, ParameterError, r"ACGT \(word 1\) has 4 letters"),
        (["ACGT"], {"slice": (0, 2)}, ParameterError, "first letter must be from 1"),
        (["ACGT"], {"column": 1}, ParameterError, "only to a file"),
        (["ACGT", "AOGT"], {}, FormatError, "word 2: 'AOGT' has the letter 'O' at position 2"),
        (["ACGT", "AC\nGT"], {}, FormatError, "word 2"),
        (["ACGT", ""], {}, FormatError, "word 2 must be a string of A, C, G and T"),
        (["ACGT", None], {}, FormatError, "word 2 must be a string"),
        (["ACGT", "A" * 257], {}, LimitError, "word 2: a word may have 256 letters, got 257"),
        (np.array([[0, 4]]), {}, ParameterError, "must hold 0 to 3"),
        (7, {}, TypeError, "words must be a path, a Code or a list"),
    ],
)
def test_bad_arguments(words, keywords, error, message):
    with pytest.raises(error, match=message):
        verify(words, **keywords)
