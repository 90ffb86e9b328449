"""A code that is too large to list is saved as its recipe, and proved from its structure."""

import json
import pickle
import random
from pathlib import Path

import pytest

from dnacode import FormatError, LimitError, catalog, product_code, read, rebuild, verify
from dnacode._model.constraints import Constraints
from dnacode.product import act_code, reverse_to_rc
from dnacode.verification.proofs.recipes import structure_fault

FIXTURE = Path(__file__).parents[1] / "data" / "version2.json"


def edited(change):
    data = json.loads(FIXTURE.read_text())
    change(data)
    Path("edited.json").write_text(json.dumps(data))
    return "edited.json"


def test_version_2_is_read_lazily_and_is_what_is_written():
    code = read(FIXTURE)
    assert (code.size, code.claims) == (21_032_651_980_800, {"n": 28, "d": 4, "w": 14})
    assert code[-1] in code and code == rebuild(code.recipe) == pickle.loads(pickle.dumps(code))
    code.save("code.json")
    assert Path("code.json").read_bytes() == FIXTURE.read_bytes()
    for words in FIXTURE, code:
        report = verify(words, mismatches=1)
        assert (report.verdict, report.size, report.min_distance) == ("ok", code.size, 4)
    assert "proved from its structure" in str(report)


@pytest.mark.parametrize(
    "build",
    [
        lambda: product_code(32, 2),
        lambda: product_code(30, 6, 12, rc=True),
        lambda: product_code(27, 3, (10, 16), reverse=True),
        lambda: reverse_to_rc(product_code(29, 4, 14, reverse=True)),
        lambda: catalog.lookup(20, 3, rc=True),
    ],
)
def test_large_codes_come_back_and_are_proved(build):
    code = build()
    code.save("code.json.gz")
    back = read("code.json.gz")
    assert (back.size, back.claims, back[code.size // 2]) == (code.size, code.claims, code[code.size // 2])
    assert verify("code.json.gz").verdict == "ok"


def test_a_claim_that_no_structure_proves_is_a_warning():
    act_code(32, 2, 10).save("code.json")
    assert "alphabet was checked on 8,192 words only" in verify("code.json").warnings[0]


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data["claims"].update(d=5),
        lambda data: data["claims"].update(w=13),
        lambda data: data["claims"].update(rc=True),
        lambda data: data["claims"].update(reverse=True),
        lambda data: data["claims"].update(n=27),
        lambda data: data.update(size=data["size"] + 1),
        lambda data: data["recipe"]["claims"].update(w=[14, 15]),
        lambda data: data["recipe"]["rows"].__setitem__(-1, "A" * 27 + "T"),
    ],
)
def test_an_edited_file_fails(cli, change):
    assert cli("verify", edited(change)).status == 1


def test_what_cannot_be_done_without_the_words_is_refused():
    assert verify(FIXTURE, mismatches=2).verdict == "fail"
    with pytest.raises(LimitError, match="a set may have"):
        verify(FIXTURE, max_run=3)
    with pytest.raises(FormatError, match="was edited"):
        read(edited(lambda data: data.update(size=7)))
    with pytest.raises(FormatError, match="recipe of a coset or a product"):
        read(edited(lambda data: data.update(recipe={"construction": "lexicode", "n": 32, "d": 2})))
    with pytest.raises(FormatError, match="not a recipe"):
        verify(edited(lambda data: data["recipe"].pop("rows")))


def test_whatever_a_structure_proves_is_true_of_the_words():
    rng, proved = random.Random(0), 0
    codes = [
        product_code(n, d, w) for n, d, w in [(7, 3, 3), (8, 4, (3, 5)), (6, 3, 5), (7, 4, 1), (6, 2, None)]
    ]
    codes += [product_code(7, 3, 3, rc=True), reverse_to_rc(product_code(7, 4, 3, reverse=True))]
    codes += [catalog.lookup(6, 4), act_code(8, 3, 3)]
    for code in codes:
        if code.recipe["construction"] not in ("coset", "product"):
            continue
        for _ in range(25):
            low = rng.randint(0, code.n)
            w = rng.choice([code.w, code.w, None, (low, rng.randint(low, code.n))])
            claims = Constraints(
                code.n, rng.randint(code.d - 1, code.d + 1), w, rng.random() < 0.3, rng.random() < 0.2
            )
            if structure_fault(code.recipe, claims) is None:
                assert verify(list(code), **claims.stated()).ok, (code, claims)
                proved += 1
    assert proved > 40
