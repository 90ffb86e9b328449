"""Product codes and their factors, judged by the verifier and by twins on strings."""

import hashlib
import itertools
import json
import random
import tracemalloc

import numpy as np
import pytest

from dnacode import Code, InfeasibleError, LimitError, ParameterError
from dnacode._constructions.products import classical_codes, digit_words, greedy_factors
from dnacode._constructions.products.factor_recipes import build
from dnacode._constructions.products.factors import BinaryCoset, WeightSubset
from dnacode.bounds import exact_size
from dnacode.formats import read
from dnacode.product import (
    act_code,
    from_recipe,
    odot,
    odot_code,
    oslash,
    oslash_code,
    product_code,
    reverse_to_rc,
)
from dnacode.verification import verify

MIRRORS = [{}, {"rc": True}, {"reverse": True}, {"rc": True, "reverse": True}]


def hamming(x, y):
    return sum(a != b for a, b in zip(x, y, strict=True))


def texts(factor):
    return [digit_words.spell(word, factor.n) for word in factor.listed().tolist()]


def some_words(code, count=300):
    """All the words of a small code; of a large one, runs from its start, middle and end."""
    if code.size <= 3 * count:
        return list(code)
    return [word for start in (0, code.size // 3, code.size - count) for word in code[start : start + count]]


def check(code):
    sample = some_words(code)
    report = verify(code) if code.size <= 20_000 else verify(sample, **code.claims)
    assert report.ok, (code, code.recipe, report.violations[:1])
    assert some_words(from_recipe(code.recipe)) == sample
    assert sample[0] in code and sample[-1] in code


@pytest.mark.parametrize(
    ("n", "d", "w", "rc", "size"),
    [
        (8, 4, 4, False, 224),
        (12, 6, 6, False, 528),
        (16, 8, 8, False, 960),
        (12, 2, 6, False, 1_892_352),
        (12, 2, 6, True, 946_176),
        (16, 6, 6, False, 112 * 256),
    ],
)
def test_sizes_to_reach(n, d, w, rc, size):
    code = product_code(n, d, w, rc=rc)
    assert code.size >= size and (code.n, code.d, code.w, code.rc) == (n, d, w, rc)
    assert verify(code).ok


@pytest.mark.parametrize("mirrors", MIRRORS, ids=str)
def test_every_product_keeps_its_claims(mirrors):
    draw = random.Random(str(mirrors))
    cases = [(n, d, w) for n in (1, 2, 4, 5) for d in range(1, n + 1) for w in (*range(n + 1), None)]
    for n in range(6 + MIRRORS.index(mirrors), 33, 5):
        span = tuple(sorted(draw.choices(range(n + 1), k=2)))
        cases.append((n, draw.randint(2, n * 2 // 3), draw.choice([None, n // 2, draw.randint(0, n), span])))
    for n, d, w in cases:
        try:
            check(product_code(n, d, w, **mirrors))
        except InfeasibleError:
            assert len(mirrors) == 2 or (mirrors == {"reverse": True} and d == n and n % 2)


def test_products_are_optimal_at_distances_2_and_n():
    for n, rc in itertools.product([2, 3, 6, 7, 32], (False, True)):
        for d, w in itertools.product({2, n}, range(0, n + 1, 1 if n < 32 else 8)):
            if optimum := exact_size(n, d, w, rc=rc):
                code = product_code(n, d, w, rc=rc)
                assert code.size == optimum, (n, d, w, rc)
                check(code)


def test_there_is_a_word_wherever_one_mirror_allows_it():
    for n in range(13, 33):
        check(product_code(n, n, n // 2, rc=True))
        check(product_code(n, n - n % 2, 1, reverse=True))


def test_membership_agrees_with_the_list():
    every = ["".join(word) for word in itertools.product("ACGT", repeat=5)]
    codes = [product_code(5, d, w, rc=rc) for d, w, rc in [(2, 2, True), (3, (1, 3), False), (4, 2, False)]]
    codes += [act_code(5, 3, 2), act_code(5, 2, 2), reverse_to_rc(product_code(5, 2, 3, reverse=True))]
    for code in codes:
        assert [word for word in every if word in code] == sorted(code)


def test_a_huge_product_is_never_listed():
    tracemalloc.start()
    code = product_code(24, 8, 12)
    assert len(code) == 2576 * 4096 and code[-1] in code and "A" * 24 not in code
    assert sum(1 for _ in itertools.islice(code, 200_000)) == 200_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6
    assert product_code(32, 1).size == 4**32 and product_code(32, 1)[-1] == "G" * 32


@pytest.mark.parametrize("family", classical_codes.FAMILIES)
def test_each_classical_code_has_its_distance(family):
    dimensions = {"hamming": [4, 11, 26], "golay": [12], "reed_muller": [3, 5, 6, 16], "bch": [21, 16, 11]}
    for place, parameters in enumerate(classical_codes.FAMILIES[family].allowed_parameters):
        code = classical_codes.construct(family, *parameters)
        if not code.linear:
            distances = (code.rows[:, None] != code.rows).sum(axis=2)
            assert distances[np.triu_indices(len(distances), 1)].min() == code.d
            assert len(code.rows) == (2 * code.n if family == "hadamard" else 256)
            continue
        recipe = {"family": family, "parameters": parameters}
        assert build(recipe | {"weights": [0, code.d - 1]}).size == 1
        assert build(recipe | {"weights": [code.d, code.d]}).size > 0
        if family in dimensions:
            assert build(recipe).size == 2 ** dimensions[family][place]


def test_the_trellis_gives_the_words_that_listing_does():
    draw = random.Random(1)
    for _ in range(40):
        n = draw.randint(1, 10)
        shift, *rows = (int(f"{draw.getrandbits(n):b}", 4) for _ in range(draw.randint(1, n + 1)))
        low, high = sorted(draw.choices(range(n + 1), k=2))
        span = {shift}
        for row in rows:
            span |= {word ^ row for word in span}
        coset = BinaryCoset(n, rows, shift)
        subset = WeightSubset(coset, low, high)
        assert coset.listed().tolist() == sorted(span)
        assert subset.listed().tolist() == sorted(word for word in span if low <= word.bit_count() <= high)
        assert all((word in subset) == (low <= word.bit_count() <= high) for word in span)


@pytest.mark.parametrize(
    ("q", "n", "d", "weights", "mirrors", "aligned"),
    [
        (2, 13, 7, [0, 13], ["rc"], False),
        (2, 9, 3, [4, 5], ["reverse"], False),
        (3, 7, 4, [4, 4], ["rc"], True),
    ],
)
def test_greedy_factors_against_a_plain_scan(q, n, d, weights, mirrors, aligned):
    complement = str.maketrans("01", "10") if q == 2 else str.maketrans("12", "21")

    def clear(x, y):
        y = y[::-1].translate(complement) if mirrors == ["rc"] else y[::-1]
        return hamming(x, y) >= d or (aligned and x.replace("2", "1") == y.replace("2", "1"))

    kept = []
    for x in map("".join, itertools.product("012"[:q], repeat=n)):
        allowed = weights[0] <= n - x.count("0") <= weights[1] and clear(x, x)
        if allowed and all(hamming(x, y) >= d and clear(x, y) for y in kept):
            kept.append(x)
    recipe = {"family": "greedy", "q": q, "n": n, "d": d, "weights": weights, "mirrors": mirrors}
    recipe |= {"aligned": aligned, "sample": 0}
    assert texts(build(recipe | {"limit": 1000})) == kept
    assert texts(build(recipe | {"limit": 2})) == kept[:2]


def test_saved_recipes_still_give_their_words(root):
    for line in (root / "tests" / "data" / "product_recipes.jsonl").read_text().splitlines():
        saved = json.loads(line)
        code = from_recipe(saved["recipe"])
        digest = hashlib.sha256(" ".join(some_words(code)).encode()).hexdigest()[:16]
        assert (code.size, digest) == (saved["size"], saved["sha256"]), saved["recipe"]


def test_the_sample_is_splitmix64():
    assert greedy_factors.splitmix64(2, 0).tolist() == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


def test_a_damaged_recipe_is_refused():
    recipe = product_code(8, 4, 4).recipe
    x = recipe["x"]
    damaged = [
        x | {"family": "other"},
        x | {"parameters": [99]},
        x | {"shorten": 9},
        x | {"repeat": 10**9},
        3,
    ]
    changes = [{"x": factor} for factor in damaged] + [{"operation": "x"}, {"claims": {"n": 9}}]
    for change in [*changes, {"y": {"family": "listed", "words": ["0"]}}]:
        with pytest.raises(ParameterError, match="not a recipe of a product code"):
            from_recipe(recipe | change)


# Each case of Theorem 13: the operation, x, y, d and whether the product is a reverse code.
CASES = [
    (odot, ["1100", "0011", "1010"], ["0000", "0110", "1111"], 2, False),
    (odot, ["1100", "1010"], ["0000", "0110", "1111"], 2, True),
    (odot, ["1001", "0110"], ["0001", "0010", "0111"], 2, True),
    (oslash, ["1200", "0120", "2001"], ["00", "11"], 2, False),
    (oslash, ["1200", "2100", "1020"], ["00", "11"], 2, True),
    (oslash, ["1001", "2002", "0110"], ["01"], 2, True),
    (oslash, ["12", "21"], [""], 2, False),
]


@pytest.mark.parametrize(("operation", "x", "y", "d", "reverse"), CASES)
def test_supplied_factors(operation, x, y, d, reverse):
    code = (odot_code if operation is odot else oslash_code)(iter(x), y, d, reverse=reverse)
    assert list(code) == [operation(a, b) for a in x for b in y] and code.reverse == reverse
    check(code)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: odot("012", "010"), "x must hold only 0 and 1, got '2' at position 3"),
        (lambda: odot("01", "010"), "y must have 2 digits, got 3"),
        (lambda: odot([0, 1], "01"), "x must be a string of digits"),
        (lambda: oslash("0120", "011"), "y must have 2 digits, got 3"),
        (lambda: odot_code("0011", ["0000"], 2), "x must be a list"),
        (lambda: odot_code(["0011"], [], 2), "y must have at least one word"),
        (lambda: odot_code(["0011", "011"], ["0000"], 2), "x: word 2 must have 4 digits"),
        (lambda: odot_code(["0011", "0111"], ["0000"], 1), "0011 has weight 2 and 0111 has 3"),
        (lambda: odot_code(["0011"], ["0000"], 5), "d must be from 1 to n = 4"),
        (
            lambda: odot_code(["0011"], ["0000", "1111", "0111"], 2),
            r"in y, word 2 \(1111\) is at distance 1 from word 3 \(0111\)",
        ),
        (
            lambda: odot_code(["0011", "1100"], ["0110"], 2, reverse=True),
            r"word 1 \(0011\) is at distance 0 from the reverse of word 2 \(1100\); and in y",
        ),
        (lambda: reverse_to_rc(Code(["AC"], d=1)), "must claim a Hamming distance d and reverse=True"),
        (lambda: reverse_to_rc(["AC"]), "must be a Code"),
        (lambda: product_code(33, 4, 16), "n must be from 1 to 32, got 33"),
    ],
)
def test_refusals_name_the_fault(call, message):
    with pytest.raises(ParameterError, match=message):
        call()


def test_factors_past_the_limits_are_refused():
    for x in ["01" * 17], itertools.repeat("01"):
        with pytest.raises(LimitError, match="up to 65,536 words of up to 32 digits"):
            odot_code(x, ["00"], 1)


def test_the_last_case_needs_the_condition_that_the_paper_omits():
    word = oslash("00001", "0101")
    assert (word, hamming(word, word[::-1]), hamming("0101", "1010")) == ("ATATC", 2, 4)
    with pytest.raises(ParameterError, match=r"\(00001\) is at distance 2 .* whose zeros lie elsewhere"):
        oslash_code(["00001"], ["0101"], 4, reverse=True)


@pytest.mark.parametrize(("n", "d"), [(8, 4), (9, 4), (7, 2)])
def test_reverse_to_rc(n, d):
    before = product_code(n, d, n // 2, reverse=True)
    after = reverse_to_rc(before)
    assert (after.size, after.d, after.rc, after.reverse) == (before.size, d - n % 2, True, False)
    check(after)


def test_reverse_to_rc_of_other_codes():
    assert list(reverse_to_rc(Code(["A" * 20 + "C" * 20], d=40, reverse=True))) == ["T" * 20 + "C" * 20]
    with pytest.raises(InfeasibleError, match="d must be at least 2"):
        reverse_to_rc(Code(["AAC"], d=1, reverse=True))


def test_codes_over_three_letters():
    for n, d, w in [(1, 1, 1), (6, 3, 0), (8, 4, 4), (9, 5, 3), (9, 3, (3, 5)), (7, 3, None), (24, 8, 8)]:
        code = act_code(n, d, w)
        assert "G" not in "".join(some_words(code))
        assert code.rc == (code[0].count("C") >= d)
        check(code)
    assert act_code(24, 8, 8).size == 759 * 32


def test_command(cli):
    done = cli("product", "-n", 8, "-d", 4, "-w", 4, "--rc")
    assert (done.status, done.out.split(), done.err) == (
        0,
        list(product_code(8, 4, 4, rc=True)),
        "112 words\n",
    )
    assert cli("product", "-n", 12, "-d", 6, "-w", 6, "-o", "code.json").status == 0
    assert verify("code.json").ok and from_recipe(read("code.json").recipe) == product_code(12, 6, 6)
    assert cli("product", "-n", 24, "-d", 8, "-w", 12, "--size").out == "10551296\n"


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("-n 5 -d 5 --reverse", 1, "no product of the built-in factors"),
        ("-n 32 -d 2 -o big.txt", 2, "a file may take 10,000,000,000"),
        ("-n 8 -d 4 -o a.txt --size", 2, "does not go with -o"),
        ("-n 40 -d 4", 2, "n must be from 1 to 32"),
    ],
)
def test_command_refuses(cli, tmp_path, flags, status, message):
    done = cli("product", *flags.split())
    assert done.status == status and message in done.err and not list(tmp_path.iterdir())


def test_example(example):
    assert "960 words" in example("product_export.py") and verify("product_16_8_8.fasta").ok
