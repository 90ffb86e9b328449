import itertools
import random

import pytest

from dnacode import InfeasibleError, LimitError, ParameterError, rebuild, verify
from dnacode._constructions.coset_distance import _least_weight, _syndromes_differ, minimum_distance
from dnacode._constructions.cosets import Coset, CosetWords
from dnacode._math.gf2 import echelon_form
from dnacode._model import planes
from dnacode._model.words import from_text, reverse_complement, to_text
from dnacode.linear import linear_code

HEXACODE = ["100122", "010212", "001221"]
OCTACODE = ["10003121", "01001231", "00103332", "00012311"]


def add(a, b, z4):
    if z4:
        return "".join("ACTG"[("ACTG".index(x) + "ACTG".index(y)) % 4] for x, y in zip(a, b, strict=True))
    return "".join("ATCG"["ATCG".index(x) ^ "ATCG".index(y)] for x, y in zip(a, b, strict=True))


def slow_coset(rows, offset, z4):
    words = {offset}
    for row in rows * 3:
        words |= {add(word, row, z4) for word in words}
    return words


def gc(word):
    return word.count("G") + word.count("C")


def drawn(seed, mirrored=False):
    rng = random.Random(seed)
    n, z4 = rng.randint(1, 9), rng.random() < 0.5
    offset, *rows = ("".join(rng.choices("ACGT", k=n)) for _ in range(rng.randint(1, 3 if mirrored else 5)))
    if mirrored:
        negative = add(offset, add(offset, offset, z4), z4)
        rows.append(add(reverse_complement(offset), negative, z4))
        rows += [row[::-1] for row in rows]
    coset = Coset(n, tuple(planes.parse(rows, n)), planes.parse([offset], n)[0], z4)
    return rng, coset, slow_coset(rows, offset, z4)


def listed(source):
    return to_text(source.letters(0, source.size))


@pytest.mark.parametrize("seed", range(60))
def test_slices_match_the_definition(seed):
    rng, coset, words = drawn(seed)
    low, high = sorted(rng.randint(0, coset.n) for _ in range(2))
    source = CosetWords(coset, low, high, False)
    ours = listed(source)
    assert sorted(ours) == sorted(word for word in words if low <= gc(word) <= high)
    start, stop = sorted(rng.randint(0, source.size) for _ in range(2))
    assert to_text(source.letters(start, stop)) == ours[start:stop]
    for word in [*sorted(words)[:5], "".join(rng.choices("ACGT", k=coset.n))]:
        assert source.contains(from_text([word])[0]) == (word in ours)
    pairs = itertools.product([min(words)], words - {min(words)})
    assert minimum_distance(coset) == min((sum(map(str.__ne__, *pair)) for pair in pairs), default=coset.n)
    assert coset.equals_its_reverse_complement() == (words == set(map(reverse_complement, words)))


@pytest.mark.parametrize("seed", range(60))
def test_rc_keeps_one_word_of_each_pair(seed):
    _, coset, words = drawn(seed, mirrored=True)
    assert coset.equals_its_reverse_complement()
    ours = listed(CosetWords(coset, 0, coset.n, True))
    both = sorted(ours + [reverse_complement(word) for word in ours])
    assert both == sorted(word for word in words if word != reverse_complement(word))


@pytest.mark.parametrize("seed", range(30))
def test_shortening_and_puncturing_match_the_definition(seed):
    rng, coset, words = drawn(seed)
    n = coset.n
    if n > 1:
        at = rng.randrange(n)
        letter = planes.spell([coset.offset], n)[0][at]
        for cut, kept in (coset.punctured, "ACGT"), (coset.shortened, letter):
            ours = listed(CosetWords(cut(n - 1 - at), 0, n - 1, False))
            assert sorted(ours) == sorted({word[:at] + word[at + 1 :] for word in words if word[at] in kept})
    rows = echelon_form(coset.rows)
    for d in range(1, n + 1):
        assert _syndromes_differ(rows, n, d) == (_least_weight(rows, n) >= d)


@pytest.mark.native(every=4)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_the_slice_found_is_the_best_of_all_pairings_and_cosets(kernel, seed):
    rng = random.Random(seed)
    matrix, w = [[rng.randrange(4) for _ in range(5)] for _ in range(4)], rng.randint(1, 4)
    words = slow_coset(["".join("ATCG"[x] for x in row) for row in matrix], "AAAAA", False)
    classes = itertools.product(itertools.combinations("ACGT", 2), repeat=5)
    best = max(sum(sum(map(tuple.__contains__, pairs, word)) == w for word in words) for pairs in classes)
    assert len(linear_code(matrix, w=w, ring="additive")) == best


@pytest.mark.parametrize(
    ("matrix", "options", "size", "d"),
    [
        (HEXACODE, {}, 64, 4),
        (HEXACODE, {"w": 3}, 40, 4),
        (HEXACODE, {"w": 2, "offset": "000000", "d": 3}, None, 3),
        (OCTACODE, {"ring": "Z4", "w": 4}, 224, 4),
        (["1111", "0110"], {"rc": True}, 8, 2),
    ],
)
def test_users_matrices(matrix, options, size, d):
    code = linear_code(matrix, **options)
    assert (code.d, len(code)) == (d, size or len(code))
    assert verify(code).ok
    assert rebuild(code.recipe) == code


def test_a_huge_slice_is_counted_without_listing():
    parity = [[int(j in (i, 31)) for j in range(32)] for i in range(31)]
    code = linear_code(parity, w=16)
    assert (code.size, code.d) == (601080390 * 2**31, 2)
    assert verify(code[10**18 : 10**18 + 500], d=2, w=16).ok


@pytest.mark.parametrize(
    ("matrix", "options", "error", "message"),
    [
        (["104"], {}, ParameterError, "entry 3 of row 1"),
        ([[1, 0], [1]], {}, ParameterError, "row 2 must have 2 entries"),
        ([], {}, ParameterError, "length of the matrix's rows"),
        ("101", {}, ParameterError, "list of rows"),
        (HEXACODE, {"ring": "Z8"}, ParameterError, "ring must be one of"),
        (HEXACODE, {"d": 5}, ParameterError, "minimum distance 4, less than d = 5"),
        (["1100"], {"rc": True}, ParameterError, "reverse of each row"),
        (["1001"], {"rc": True, "offset": "2000"}, ParameterError, "not its own reverse complement"),
        (["101"], {"rc": True}, InfeasibleError, "no coset"),
        (
            [[int(j in (i, i + 16)) for j in range(32)] for i in range(16)],
            {"d": 14},
            ParameterError,
            "minimum distance 2, less than d = 14",
        ),
    ],
)
def test_bad_matrices(matrix, options, error, message):
    with pytest.raises(error, match=message):
        linear_code(matrix, **options)


def test_a_proof_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("dnacode._constructions.coset_distance.MAX_COST", 1)
    with pytest.raises(LimitError, match="past the limit"):
        linear_code(HEXACODE, d=4)


def test_rows_may_be_spaced_and_faults_speak_of_entries():
    assert linear_code(["1 0 0 1 2 2", "0, 1, 0, 2, 1, 2"], w=3) == linear_code(["100122", "010212"], w=3)
    with pytest.raises(ParameterError, match="row 2 must have 3 entries, as row 1 has, got 2"):
        linear_code(["100", "01"])
    with pytest.raises(ParameterError, match="offset must have 3 entries"):
        linear_code(["100"], offset="00")
    with pytest.raises(ParameterError, match="entry 3 of row 1 must be 0, 1, 2 or 3, got 'w'"):
        linear_code(["10w"])
