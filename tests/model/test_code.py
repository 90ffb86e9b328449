import pickle
import random
import subprocess
import sys

import numpy as np
import pytest

import dnacode
from dnacode import Code, LimitError, ParameterError, verify
from dnacode._model import planes, words
from dnacode.linear import linear_code


@pytest.mark.parametrize("n", range(1, 33))
def test_packed_words_agree_with_text(n):
    rng = random.Random(n)
    texts = ["".join(rng.choices("ACGT", k=n)) for _ in range(20)]
    packed = words.pack(words.from_text(texts))

    def spelled(array):
        return words.to_text(words.unpack(array, n))

    assert spelled(packed) == planes.spell(planes.parse(texts, n), n) == texts
    assert spelled(words.reverses(packed, n)) == [text[::-1] for text in texts]
    assert spelled(words.reverse_complements(packed, n)) == [words.reverse_complement(text) for text in texts]
    assert list(words.gc_contents(packed)) == [text.count("G") + text.count("C") for text in texts]
    assert list(words.distances(packed, packed[0])) == [
        sum(map(str.__ne__, text, texts[0])) for text in texts
    ]


@pytest.mark.parametrize("n", [5, 32, 33])
def test_a_code_is_an_immutable_sequence(n):
    texts = [letter * (n - 1) + "G" for letter in "TACG"]
    code = Code(texts, d=2)
    assert (list(code), code[-1], code[1:3], code[::-2]) == (texts, texts[-1], texts[1:3], texts[::-2])
    assert (code.index(texts[2]), code[np.int64(1)]) == (2, texts[1])
    assert [x in code for x in (texts[0], "A" * n, "N" * n, "A", 7)] == [True, False, False, False, False]
    assert code == Code(texts) == pickle.loads(pickle.dumps(code)) != Code(texts[::-1])
    assert hash(code) == hash(Code(texts))
    array = code.to_numpy()
    assert (array.shape, array.dtype, list(array[:, 0])) == ((4, n), np.uint8, [3, 0, 1, 2])
    array[:] = 0
    assert list(code) == texts
    with pytest.raises(IndexError, match="index 4 is outside a code of 4 words"):
        code[4]
    with pytest.raises(AttributeError):
        code.d = 3


def test_a_code_too_large_to_list_says_so():
    code = linear_code(np.eye(30, dtype=int), w=15)
    assert code[-1] in code
    with pytest.raises(LimitError, match="iterate over the code"):
        code.to_numpy()


def test_kernels_can_be_seen_and_forced(monkeypatch):
    monkeypatch.delenv("DNACODE_KERNEL", raising=False)
    assert dnacode.get_kernel() == dnacode.available_kernels()[0]
    monkeypatch.setenv("DNACODE_KERNEL", "portable")
    assert dnacode.get_kernel() == "portable"
    monkeypatch.setenv("DNACODE_KERNEL", "mmx")
    with pytest.raises(ParameterError, match=r"DNACODE_KERNEL must be one that this CPU runs.*'mmx'"):
        dnacode.lexicode(4, 2)
    dnacode.set_kernel("portable")
    assert dnacode.get_kernel() == "portable"
    with pytest.raises(ParameterError, match="'sse'"):
        dnacode.set_kernel("sse")


def test_import_loads_nothing_heavier_than_numpy():
    program = "import sys, dnacode.cli; dnacode.cli.main(['--version']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.split()
    assert "numpy" in loaded
    assert not {"sympy", "highspy", "matplotlib", "openpyxl", "distributed", "tqdm"} & set(loaded)
    assert "asyncio" not in loaded


def test_the_larger_parts_load_at_first_use():
    program = (
        "import sys, dnacode; dnacode.lower_bound(9, 4, 4); print(*sys.modules); "
        "assert set(dnacode.__all__) <= set(dir(dnacode)) and not hasattr(dnacode, 'nothing'); "
        "assert dnacode.verification.verify is dnacode.verify; from dnacode import *"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    parts = {f"dnacode.{part}" for part in ("decoding", "designing", "formats", "searching", "verification")}
    assert "dnacode.catalog" in run.stdout.split() and not parts & set(run.stdout.split())


THREADS = """
import sys, threading, dnacode
from concurrent.futures import ThreadPoolExecutor
code = dnacode.Code(["AACC", "CCAA"])
calls = [
    lambda: dnacode.design(6, 3, count=4), lambda: dnacode.verify(code), lambda: code.decode(["AACC"]),
    lambda: code.save("a.json"), lambda: code.names, lambda: dnacode.demultiplex, lambda: dnacode.search,
    lambda: dnacode.read, lambda: dnacode.BarcodeSet, lambda: dnacode.distance, lambda: dnacode.TIE,
    lambda: dnacode.lower_bound(6, 3, 3), lambda: dnacode.catalog.size(6, 3), lambda: dnacode.product_code(4,
    2, 2),
][::int(sys.argv[1])]
start = threading.Barrier(len(calls))
sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(len(calls)) as pool:
    list(pool.map(lambda call: (start.wait(), call()), calls))
"""


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.slow
def test_many_threads_may_load_the_parts_at_once(step):
    done = subprocess.run([sys.executable, "-c", THREADS, str(step)], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_code_slices_and_searches_as_a_list_does():
    code = dnacode.product_code(10, 2, 5)
    listed = list(code)
    assert len(listed) > 2**16
    for step in (None, 2, -1, -7, 256, -257, 10**30):
        for start, stop in [(None, None), (5, 70_000), (70_000, 5), (9, 9)]:
            assert code[start:stop:step] == listed[start:stop:step]
    assert list(reversed(code)) == listed[::-1]
    assert (code.index(listed[-2]), code.count(listed[-2]), code.count(5)) == (len(listed) - 2, 1, 0)
    twice = Code(["AC", "GT", "AC"])
    assert (twice.index("AC"), twice.index("AC", 1), twice.count("AC")) == (0, 2, 2)
    with pytest.raises(ValueError, match="'AC' is not in the code"):
        twice.index("AC", 1, -1)


def test_a_huge_code_is_not_read_in_vain():
    code = dnacode.product_code(32, 2, 16)
    assert code.count("A" * 32) == 0
    assert len(code[:: code.size // 4]) == 4
    with pytest.raises(LimitError, match="too many to hold"):
        code[::2]


def test_users_get_the_metric_as_a_plain_string():
    code = Code(["AACC", "CCAA"], d=2, metric="seqlev")
    (measured,) = verify(code).sets
    found = code.metric, code.claims["metric"], measured.metric, measured.claims["metric"]
    assert [(type(each), each) for each in found] == [(str, "seqlev")] * 4
