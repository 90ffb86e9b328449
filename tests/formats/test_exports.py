"""Saving codes, reading them back, and catching exports that were tampered with."""

import errno
import gzip
import json
import os
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from dnacode import Code, FormatError, LimitError, ParameterError
from dnacode._model.constraints import Constraints
from dnacode._model.storage import WordSource, stored
from dnacode._model.words import from_text
from dnacode.code import make_code
from dnacode.formats import check_destination, read, spreadsheet_text
from dnacode.verification import verify

KINDS = ["txt", "fasta", "csv", "tsv", "json"]
WORDS = ["AACTCTAC", "ACATCTCA", "CTTACACT"]
CLAIMS = Constraints(8, 3, (3, 4), True, True, "hamming", 2, ("GAATTC", "CCWCC"), ("GT", "TG"), "ACT", 1)
RECIPE = {"construction": "example", "offset": [1, 2]}


def claimed(words=WORDS, claims=CLAIMS):
    return make_code(stored(from_text(words)), claims, RECIPE)


class Counting(WordSource):
    """The first words of length 16, made on demand. Reading past ``last`` raises ``error``."""

    def __init__(self, size, last=None, error=None):
        self.n, self.size, self.last, self.error = 16, size, last, error

    def packed(self, start, stop):
        if self.error and stop > self.last:
            raise self.error
        return np.arange(start, stop, dtype=np.uint64)


def counting(*args):
    return make_code(Counting(*args), Constraints(16, 1))


@pytest.mark.parametrize("zipped", ["", ".gz"])
@pytest.mark.parametrize("kind", KINDS)
def test_every_format_gives_the_code_back(kind, zipped):
    codes = [claimed(), Code(["A"]), Code(list("ACGT")), Code(["TAG", "CAT"]), Code(["ACGT" * 64] * 2)]
    for code in *codes, counting(70_000 * (not zipped) + 1):
        code.save(f"code.{kind}{zipped}")
        back = read(f"code.{kind}{zipped}")
        assert back == code
        assert back.claims == (code.claims if kind in ("fasta", "json") else {"n": code.n})
        assert back.recipe == (code.recipe if kind == "json" else None)
    assert (Path(f"code.{kind}{zipped}").read_bytes()[:2] == b"\x1f\x8b") == bool(zipped)


@pytest.mark.parametrize("kind", ["fasta", "json"])
def test_a_code_of_no_words_keeps_its_claims(kind):
    Code([], n=5, d=2).save(f"code.{kind}")
    assert (len(read(f"code.{kind}")), read(f"code.{kind}").claims) == (0, {"n": 5, "d": 2})
    assert verify(f"code.{kind}").ok


def test_bare_formats_stay_bare():
    expected = {
        "txt": "AC\nGT\n",
        "csv": "name,sequence\nw1,AC\nw2,GT\n",
        "tsv": "name\tsequence\nw1\tAC\nw2\tGT\n",
    }
    for kind, text in expected.items():
        Code(["AC", "GT"], d=2).save(f"code.{kind}.gz")
        assert gzip.decompress(Path(f"code.{kind}.gz").read_bytes()).decode() == text


@pytest.mark.parametrize("kind", ["fasta", "json"])
def test_version_1_is_read_and_is_what_is_written(kind, root):
    fixture = root / "tests" / "data" / f"version1.{kind}"
    assert (list(read(fixture)), read(fixture).claims) == (WORDS, CLAIMS.stated())
    assert verify(fixture).ok
    claimed().save(f"code.{kind}")
    assert Path(f"code.{kind}").read_bytes() == fixture.read_bytes()


@pytest.mark.parametrize("kind", ["fasta", "json"])
@pytest.mark.parametrize(
    ("claim", "stated", "word"),
    [
        ("n", {}, "CTTACAC"),
        ("duplicate", {}, WORDS[0]),
        ("d", {"d": 3}, "AACTCTTT"),
        ("d", {"d": 3, "metric": "levenshtein"}, "ACTCTACG"),
        ("d", {"d": 2, "metric": "seqlev"}, "ACTCTACG"),
        ("w", {"w": 3}, "CTTACACC"),
        ("w", {"w": (3, 4)}, "CTTATATT"),
        ("rc", {"d": 3, "rc": True}, "GTAGAGTA"),
        ("rc", {"d": 3, "rc": True}, "CTTATAAG"),
        ("reverse", {"d": 3, "reverse": True}, "CATCTCAT"),
        ("max_run", {"max_run": 2}, "CTTTCACT"),
        ("max_run", {"max_run": 2, "flanks": ("", "TG")}, "CTTACATT"),
        ("avoid", {"avoid": ["GGWGG"]}, "CCTCCACT"),
        ("avoid", {"avoid": ["GAATTC"], "flanks": ("GA", "")}, "ATTCCACT"),
        ("alphabet", {"alphabet": "ACT"}, "CTTAGACT"),
        ("max_stem", {"max_stem": 1}, "CTTACAAG"),
    ],
)
def test_one_changed_word_fails_its_claim(cli, kind, claim, stated, word):
    path = Path(f"code.{kind}")
    claimed(claims=Constraints(8, **stated)).save(path)
    assert cli("verify", path).status == 0
    path.write_text(path.read_text().replace(WORDS[2], word))
    done = cli("verify", path, "--json")
    violations = json.loads(done.out)["sets"][0]["violations"]
    assert (done.status, {violation["kind"] for violation in violations}) == (1, {claim})
    assert word in violations[0]["message"]


def test_a_fasta_export_cut_anywhere_in_its_last_record_fails(cli):
    claimed().save("code.fasta")
    text = Path("code.fasta").read_text()
    for end in range(text.rindex(">"), len(text) - 1, 3):
        Path("cut.fasta").write_text(text[:end])
        assert cli("verify", "cut.fasta").status == 1
        with pytest.raises(FormatError, match=r"cut short|one length"):
            read("cut.fasta")


def test_a_json_export_cut_anywhere_in_its_words_fails(cli):
    claimed().save("code.json")
    text = Path("code.json").read_text()
    for end in range(text.index(WORDS[0]), len(text) - 1, 3):
        Path("cut.json").write_text(text[:end])
        done = cli("verify", "cut.json")
        assert (done.status, "broken or cut short" in done.out) == (1, True)
        with pytest.raises(FormatError, match="cut short"):
            read("cut.json")
    Path("cut.json").write_text(text.replace(f'    "{WORDS[2]}"\n', ""))
    assert "claims 3 words and holds 2" in cli("verify", "cut.json").out


def test_exports_with_a_record_gone_or_claims_edited_fail(cli):
    claimed().save("code.json")
    claimed().save("code.fasta")
    data, text = json.loads(Path("code.json").read_text()), Path("code.fasta").read_text()
    Path("cut.json").write_text(json.dumps(data | {"words": WORDS[:2]}))
    Path("cut.fasta").write_text(text.split("\n", 2)[2])
    for name in "cut.json", "cut.fasta":
        done = cli("verify", name)
        assert done.status == 1
        assert "claims 3 words and holds 2" in done.out
    Path("edited.fasta").write_text(text.replace("d=3", "d=1", 1))
    assert [violation.kind for violation in verify("edited.fasta").violations] == ["claims"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("dnacode=1", "dnacode=2", "reads format version 1, got 2"),
        ("d=3", "d=x", "d must be an integer, got 'x'"),
        ("d=3", "colour=red", "'colour' is not a claim"),
        ("d=3", "tm=60", "tm must be a .low, high. pair"),
        ("n=8", "", "must give n"),
    ],
)
def test_claims_that_cannot_be_understood_are_refused(old, new, message):
    claimed().save("code.fasta")
    Path("code.fasta").write_text(Path("code.fasta").read_text().replace(old, new))
    with pytest.raises(FormatError, match=message):
        verify("code.fasta")


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device")])
@pytest.mark.parametrize("name", ["code.txt", "code.json.gz"])
def test_a_failed_save_leaves_the_old_file_and_nothing_else(name, error):
    Path(name).write_text("old")
    with pytest.raises(type(error)):
        counting(200_000, 100_000, error).save(name)
    assert (os.listdir(), Path(name).read_text()) == ([name], "old")


def test_a_save_follows_a_link_and_keeps_permissions():
    Path("real.txt").write_text("old")
    os.chmod("real.txt", 0o640)
    os.symlink("real.txt", "link.txt")
    claimed().save("link.txt")
    assert (Path("real.txt").read_text().split(), os.stat("real.txt").st_mode & 0o777) == (WORDS, 0o640)


def test_a_lazy_code_is_saved_without_being_held():
    tracemalloc.start()
    counting(2_000_000).save("code.txt")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < os.path.getsize("code.txt") / 2 == 17_000_000


def test_what_cannot_be_saved_or_checked_is_refused_at_once():
    os.mkdir("folder.txt")
    with pytest.raises(ParameterError, match=r"must end in \.txt, \.fasta.*got 'code\.doc'"):
        check_destination("code.doc")
    with pytest.raises(FileNotFoundError, match="folder does not exist"):
        check_destination("nowhere/code.txt")
    with pytest.raises(IsADirectoryError):
        check_destination("folder.txt")
    with pytest.raises(LimitError, match="a file may hold"):
        counting(10**30).save("code.txt")
    with pytest.raises(LimitError, match="a set may have"):
        verify(counting(10**30))
    assert os.listdir() == ["folder.txt"]


def test_cutadapt_takes_a_fasta_export_as_its_adapters():
    pytest.importorskip("cutadapt")
    claimed().save("code.fasta")
    Path("reads.fasta").write_text("".join(f">r{i}\n{word}GGGG\n" for i, word in enumerate(WORDS, 1)))
    command = "-m cutadapt -e 0 -g ^file:code.fasta -o out-{name}.fasta reads.fasta"
    subprocess.run([sys.executable, *command.split()], check=True, capture_output=True)
    assert [Path(f"out-w{i}.fasta").read_text() for i in (1, 2, 3)] == [f">r{i}\nGGGG\n" for i in (1, 2, 3)]


def test_names_stay_text_in_a_spreadsheet():
    names = ["=A1", " +1", "-2", "@x", "\t=1", "a\n>b", "plain"]
    assert list(map(spreadsheet_text, names)) == ["'=A1", "' +1", "'-2", "'@x", r"\t=1", r"a\n>b", "plain"]


def test_a_cut_export_fails_though_its_recipe_lists_words_too():
    recipe = {"construction": "orbits", "words": ["AACC"]}
    fields = {
        "dnacode": 1,
        "size": 3,
        "claims": {"n": 4},
        "recipe": recipe,
        "words": ["AACC", "GGTT", "CTCT"],
    }
    Path("cut.json").write_text(json.dumps(fields)[:-6])
    report = verify("cut.json")
    assert (report.verdict, report.size) == ("fail", 2)
