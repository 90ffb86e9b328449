"""Limits on shared and complementary stretches, and on the melting temperature, in design and in verify."""

import itertools
import json
import random
import re
from collections import Counter
from pathlib import Path

import pytest
from Bio.SeqUtils import MeltingTemp
from design_twins import in_conflict, passes
from verify_twins import random_word, rc

from dnacode import InfeasibleError, ParameterError, design, read, verify
from dnacode._constructions.sieves import make_sieve
from dnacode._constructions.temperatures import range_in_reach
from dnacode._model.constraints import Constraints
from dnacode._model.words import to_text, unpack

pytestmark = pytest.mark.filterwarnings("ignore:the search stopped")
LITTLE = 0.01


def melts_at(word, sodium_mm=50, oligo_nm=250):
    return MeltingTemp.Tm_NN(
        word, nn_table=MeltingTemp.DNA_NN4, saltcorr=5, Na=sodium_mm, dnac1=oligo_nm, dnac2=0
    )


def stretches(words, k):
    return Counter(word[at : at + k] for word in words for at in range(len(word) - k + 1))


def shares(words, k):
    return max(stretches(words, k).values(), default=0) > 1


def has_complements(words, k):
    found = stretches(words, k)
    return any(rc(stretch) in found for stretch in found)


def longest(words, has):
    return next(k for k in itertools.count() if not has(words, k + 1))


def check_by_definition(words, claims):
    assert claims.max_shared is None or not shares(words, claims.max_shared + 1)
    assert claims.max_complement is None or not has_complements(words, claims.max_complement + 1)
    assert len(set(words)) == len(words)


@pytest.mark.native(every=3)
@pytest.mark.parametrize("seed", range(24))
def test_verify_against_the_definitions(seed):
    rng = random.Random(seed)
    longest_word = rng.choice([6, 20, 90, 256])
    words = [
        random_word(rng, rng.randint(longest_word // 2, longest_word)) for _ in range(rng.randint(1, 12))
    ]
    for image in rng.sample([str, rc], rng.randint(0, 2)):
        source, target = rng.choice(words), rng.randrange(len(words))
        stretch = image(source[rng.randrange(len(source) // 2) :][: len(words[target]) // 2])
        words[target] = words[target][: -len(stretch)] + stretch
    conditions = {"sodium_mm": rng.choice([50, 1.5, 1000]), "oligo_nm": rng.choice([250, 0.1, 10**5])}
    report, degrees = verify(words, **conditions), [melts_at(word, **conditions) for word in words]
    assert (report.tm_min, report.tm_max) == pytest.approx((min(degrees), max(degrees)), abs=1e-6)
    assert sum(report.sets[0].binding.tm_counts) == len(words)
    for name, has, found in [
        ("max_shared", shares, report.longest_shared),
        ("max_complement", has_complements, report.longest_complement),
    ]:
        assert found == longest(words, has)
        assert name not in verify(words, **{name: max(found, 1)}).sets[0].violation_counts
        if found > 1:
            violation = next(
                each for each in verify(words, **{name: found - 1}).violations if each.kind == name
            )
            (stretch,), (first, second) = (
                re.findall("letters ([ACGT]+)", violation.message),
                violation.entries,
            )
            assert len(stretch) == found and stretch in first.word
            assert (stretch if has is shares else rc(stretch)) in second.word


def test_what_verify_says(cli):
    Path("probes.csv").write_text("name,sequence\np1,ACGGTCATTGCA\np2,TTGGTCATTGAC\np3,GAATTCAAAAAA\n")
    done = cli(
        "verify", "probes.csv", "--max-shared", 4, "--max-complement", 5, "--tm", "30:60", "--plot", "a.svg"
    )
    assert done.status == 1 and Path("a.svg").exists()
    for line in [
        "p1 ACGGTCATTGCA (line 2) and p2 TTGGTCATTGAC (line 3) share the 8 letters GGTCATTG, "
        "above max_shared = 4",
        "p3 GAATTCAAAAAA (line 4) holds the 5 letters AAAAA twice",
        "holds the 6 letters GAATTC, and it also holds their reverse complement",
        "p3 GAATTCAAAAAA (line 4) melts at 2",
        "8 shared, 6 complementary",
    ]:
        assert line in done.out
    assert verify("probes.csv").longest_shared is None
    assert (
        json.loads(cli("verify", "probes.csv", "--binding", "--json").out)["sets"][0]["binding"][
            "longest_shared"
        ]
        == 8
    )


def test_stretches_are_compared_within_a_pool():
    Path("lanes.csv").write_text("lane,name,barcode\n1,a,ACGGTCAT\n2,b,ACGGTCTT\n2,c,GGAGAACA\n")
    assert verify("lanes.csv", max_shared=4).ok and not verify(["ACGGTCAT", "ACGGTCTT"], max_shared=4).ok


@pytest.mark.native
@pytest.mark.parametrize(
    "claims",
    [Constraints(1), Constraints(5, w=(2, 3), max_run=1), Constraints(6, alphabet="ACT", sodium_mm=900)],
    ids=str,
)
def test_the_sieve_and_the_range_in_reach(claims):
    words = [
        word for word in map("".join, itertools.product("ACGT", repeat=claims.n)) if passes(word, claims)
    ]
    degrees = {word: melts_at(word, claims.sodium_mm) for word in words}
    assert range_in_reach(claims) == pytest.approx((min(degrees.values()), max(degrees.values())), abs=1e-3)
    low, high = (round(sorted(degrees.values())[len(words) * k // 4], 2) - 0.005 for k in (1, 3))
    sieve = make_sieve(Constraints(**claims.stated(), tm=(low, high), sodium_mm=claims.sodium_mm))
    assert to_text(unpack(sieve.every_word(4**6, 10**12), claims.n)) == [
        w for w in words if low <= degrees[w] <= high
    ]


@pytest.mark.native(every=4)
@pytest.mark.parametrize("seed", range(28))
@pytest.mark.slow
def test_designs_against_the_definitions(seed):
    rng = random.Random(seed)
    n = rng.choice([8, 12, 20, 32])
    options = {
        "max_complement": rng.choice([3, 4, 6, 15]),
        "tm": {8: (10, 25), 12: (35, 42), 20: (52, 56), 32: (63, 66)}[n],
        "max_run": rng.randint(2, 3),
        "avoid": ["GGC", "^T"],
        "max_stem": 3,
        "rc": True,
        "metric": rng.choice(["levenshtein", "seqlev"]),
    }
    request = dict(rng.sample(sorted(options.items()), rng.randint(0, 4)))
    request |= {"max_shared": rng.choice([4, 6, 14])} if seed % 4 else {"max_complement": 5}
    d = rng.choice([None, n // 3]) if "max_shared" in request else n // 3
    count = rng.choice([None, 6]) if request.get("max_shared", 99) < 7 else 6
    code = design(n, d, count=count, **request, effort=LITTLE, seed=seed)
    words, claims = list(code), Constraints(**code.claims | {"d": d or 1})
    assert code.d == d and len(words) >= 3 and request.keys() <= code.claims.keys()
    check_by_definition(words, claims)
    assert all(passes(word, claims) for word in words[:40])
    assert claims.tm is None or all(claims.tm[0] <= melts_at(word) <= claims.tm[1] for word in words[:40])
    pairs = itertools.combinations(words[:25], 2)
    assert not any(in_conflict(a, b, claims.d, claims.metric, claims.rc) for a, b in pairs)


def test_sizes_near_the_counting_limit():
    request = {"w": None, "max_shared": 8, "max_complement": 8, "max_run": 3}
    code = design(20, **request)
    check_by_definition(list(code), Constraints(**code.claims))
    assert len(code) > 9600 and len(design(20, count=len(code), **request)) == len(code)
    with pytest.raises(InfeasibleError, match="proved impossible: no such set has more than 10,117") as error:
        design(20, count=10_118, **request)
    assert error.value.proved and {"max_shared": 9} in error.value.nearest


@pytest.mark.parametrize(
    ("alphabet", "complement"), [("ACGT", None), ("ACGT", 2), ("ACT", 3), ("AT", 3), ("AC", 2)]
)
def test_the_counting_limit_is_no_less_than_any_set(alphabet, complement):
    """With words of one stretch each, a set can reach it unless shorter stretches are limited too."""
    request = {"w": None, "max_shared": 3, "max_complement": complement, "alphabet": alphabet}
    every = {"".join(letters) for letters in itertools.product(alphabet, repeat=4)}
    usable = every if complement is None else {w for w in every if rc(w) not in every or w < rc(w)}
    with pytest.raises(InfeasibleError, match=f"no such set has more than {len(usable)}\\."):
        design(4, count=len(usable) + 1, **request, effort=LITTLE)
    assert complement == 2 or len(design(4, **request)) == len(usable)


def test_the_distance_may_be_what_limits_the_set():
    assert len(design(8, 4, max_shared=6, effort=0.05)) > 0.7 * len(design(8, 4, effort=0.05))


def test_with_words_of_ones_own():
    limits = {"max_shared": 5, "max_complement": 5}
    old, stock = list(design(9, count=10, **limits)), list(design(14, 3, count=600))
    for words in [
        list(design(14, 4, count=40, include=old, **limits)),
        list(design(9, count=40, include=old, **limits)),
        list(design(14, 5, pool=stock, include=old, **limits, effort=LITTLE)),
        [
            word
            for pool in design(14, count=4, pools=3, pool=stock, chemistry="xleap", **limits)
            for word in pool
        ],
    ]:
        assert len(words) >= 12
        check_by_definition(words, Constraints(14, **limits))
    assert set(words) <= set(stock)
    with pytest.raises(InfeasibleError, match=r"among the included words, .* share the 7 letters ACGGTCA"):
        design(8, count=5, include=["ACGGTCAT", "TACGGTCA"], max_shared=5)
    with pytest.warns(UserWarning, match=r"included words break the filters \(tm\)"):
        assert "tm" not in design(12, 4, count=5, include=["ATATATGCGCGC"], tm=(30, 34)).claims


@pytest.mark.parametrize("name", ["set.fasta", "set.json"])
def test_exports_carry_the_claims_and_their_conditions(name, cli):
    flags = "-n 20 --count 30 --max-shared 7 --max-complement 6 --tm 60.5:64 --sodium-mm 150"
    assert cli("design", *flags.split(), "-o", name).status == 0
    claims = read(name).claims
    assert (claims["tm"], claims["sodium_mm"], claims["oligo_nm"], claims["max_shared"]) == (
        (60.5, 64),
        150,
        250,
        7,
    )
    assert verify(name).ok and verify(name, **claims).ok and not verify(name, sodium_mm=50).ok
    assert "tm=60.5:64 sodium_mm=150 oligo_nm=250" in cli("verify", name).out
    assert "sodium_mm" not in design(8, 3, count=4, sodium_mm=150).claims


def test_ranges_of_temperature_that_cannot_be_had():
    in_reach = r"melt at 45\.1 to 67\.4 degrees"
    with pytest.raises(InfeasibleError, match=f"proved impossible.*{in_reach}"):
        design(20, 5, count=10, tm=(80, 90), effort=LITTLE)
    with pytest.raises(ParameterError, match=f"which is empty.*{in_reach}"):
        design(20, 5, count=10, tm=(60, 50))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tm": 50}, "tm must be a"),
        ({"tm": (50, float("nan"))}, "each end of tm must be a number"),
        ({"tm": ("50", "54")}, "each end of tm must be a number"),
        ({"sodium_mm": 0}, "sodium_mm must be a positive number"),
        ({"oligo_nm": 1e9}, "oligo_nm must be at most"),
        ({"max_shared": 0}, "max_shared must be at least 1"),
        ({"max_complement": 2.5}, "max_complement must be an integer"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ParameterError, match=message):
        design(20, 5, **options)
    with pytest.raises(ParameterError, match=message):
        verify(["ACGT"], **options)


def test_the_example(example):
    assert "OK: every claim holds" in example("orthogonal_primers.py")


@pytest.mark.parametrize(
    ("reverse", "claim"), [("CGTACTGGCCGTCGTTTTAC", "max_complement"), ("TAATACGACTCACTATAGGG", "max_shared")]
)
def test_forward_and_reverse_primers_are_judged_together(reverse, claim):
    table = "name,forward,reverse\ng1,GTAAAACGACGGCCAGTACG,{}\ng2,TAATACGACTCACTATAGGG,CAGGAAACAGCTATGACCAT\n"
    Path("good.csv").write_text(table.format("TGCTAGTTATTGCTCAGCGG"))
    assert verify("good.csv", **{claim: 8}).verdict == "ok"
    Path("bad.csv").write_text(table.format(reverse))
    report = verify("bad.csv", **{claim: 8})
    assert report.verdict == "fail" and {each.kind for each in report.violations} == {claim}
    assert getattr(verify("bad.csv", binding=True), claim.replace("max", "longest")) == 20


def test_a_stretch_between_sets_that_are_judged_apart_is_a_warning():
    Path("two.csv").write_text(
        "name,sequence\na,GTAAAACGACGGCCAGTACG\nb,TAATACGACTCACTATAGGG\n\n"
        "name,i5\nc,CGTACTGGCCGTCGTTTTAC\nd,CAGGAAACAGCTATGACCAT\n"
    )
    report = verify("two.csv", max_complement=8)
    assert len(report.sets) == 2 and report.verdict == "warning"
    assert "if the sets are used together" in " ".join(report.warnings)


def test_a_limit_that_forbids_nothing_more_costs_no_words():
    assert len(design(10, 8, count=16, w=None, max_shared=9)) == 16


def shuffled_greedy(n, d, max_shared, max_complement):
    words, code = ["".join(word) for word in itertools.product("ACGT", repeat=n)], []
    random.Random(0).shuffle(words)
    for word in words:
        if any(in_conflict(word, other, d, "hamming", False) for other in code):
            continue
        if not shares([*code, word], max_shared + 1) and not has_complements(
            [*code, word], max_complement + 1
        ):
            code.append(word)
    return code


@pytest.mark.parametrize(
    "limits", [(6, 4, 2, 5), (6, 5, 4, 3), (7, 5, 3, 3), (7, 6, 6, 4), (6, 3, 2, 2)], ids=str
)
def test_a_small_request_is_no_worse_than_a_shuffled_greedy_pass(limits):
    n, d, max_shared, max_complement = limits
    code = design(n, d, w=None, max_shared=max_shared, max_complement=max_complement)
    assert len(code) >= len(shuffled_greedy(*limits))
