import gzip
import pickle
from pathlib import Path

import pytest

import dnacode
from dnacode import product_code
from dnacode.errors import import_extra
from dnacode.verification.judge import PairTableError

RELEASED = gzip.decompress((Path(__file__).parents[1] / "data" / "codes_v1.pickle.gz").read_bytes())


@pytest.mark.parametrize("pickled_again", [False, True])
def test_codes_that_the_first_release_pickled(pickled_again):
    kept = pickle.loads(RELEASED)
    assert len(kept) == 17
    for each in kept.values():
        code = pickle.loads(pickle.dumps(each["code"])) if pickled_again else each["code"]
        assert (code.size, code.claims, code.recipe) == (each["size"], each["claims"], each["recipe"])
        assert (code[:20], code[code.size // 2], code[-1]) == (each["first"], each["middle"], each["last"])
        assert each["middle"] in code


def test_a_code_that_follows_a_rule_is_pickled_as_its_recipe():
    code = product_code(30, 6, 15)
    assert len(pickle.dumps(code)) < 5000
    assert pickle.loads(pickle.dumps(code))[-1] == code[-1]


def test_every_public_result_and_error_survives_pickling():
    results = [
        dnacode.verify(["AACC+GGTT", "AACG+GGTA"], d=3, against=["AACC"]),
        dnacode.bounds.upper_bounds(6, 4, 3),
        dnacode.bounds.cross_check(4, 3, 2),
        dnacode.delsarte.certificate(6, 4, 3),
        dnacode.BarcodeSet(["AACC", "GGTTA"]),
    ]
    for result in results:
        assert pickle.loads(pickle.dumps(result)) == result
    failures = [
        lambda: dnacode.design(6, 4, count=41, effort=0.01),
        lambda: dnacode.lexicode(4, "2"),
        lambda: dnacode.lexicode(4, 5),
        lambda: dnacode.verify(["AXCT"]),
        lambda: dnacode.distance("A" * 300, "A"),
        lambda: import_extra("absent_module", "plot", "this"),
    ]
    for fail in failures:
        with pytest.raises(dnacode.DnacodeError) as caught:
            fail()
        again = pickle.loads(pickle.dumps(caught.value))
        assert (type(again), str(again), vars(again)) == (caught.type, str(caught.value), vars(caught.value))
    again = pickle.loads(pickle.dumps(PairTableError(OSError(28, "full", "a.csv"), results[0])))
    assert (again.errno, again.filename, again.report) == (28, "a.csv", results[0])


@pytest.mark.slow
def test_reports_that_the_second_release_pickled(tmp_path):
    kept = gzip.decompress((Path(__file__).parents[1] / "data" / "reports_v2.pickle.gz").read_bytes())
    for report, as_dict in pickle.loads(kept):
        assert report.to_dict() == as_dict
        assert report.sets[0].name in str(report)
        report.plot(tmp_path / "report.svg")
        assert "minimum" in (tmp_path / "report.svg").read_text()
