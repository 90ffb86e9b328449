"""The verdict and its report, and the checks that flags ask for: --strict, --pairs, --kit, --chemistry."""

import csv
import itertools
import json
import pickle
import random
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from verify_twins import random_word, random_words, rc

from dnacode import ParameterError, verify
from dnacode.verification import findings

I7, I5 = (random_words(random.Random(seed), 6, 10) for seed in (1, 2))
#: The letters that light each channel, and those of the channels that are not enough by themselves.
CHANNELS = {
    "four-channel": (["AC", "GT"], {"AC": "fail", "GT": "fail"}),
    "two-channel": (["AC", "AT"], {}),
    "xleap": (["AC", "CT"], {"AC": "warning"}),
    "iseq": (["AT", "CT"], {}),
}


def table(name, *rows):
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return name


def test_the_report_opens_with_the_verdict_what_to_do_and_what_it_assumed(cli):
    done = cli("verify", table("run.csv", ("name", "barcode"), ("a", I7[0]), ("b", I7[0])))
    verdict, pair, advice, assumed = done.out.split("\n")[:4]
    assert verdict.startswith("FAILED: some samples cannot be told apart")
    assert pair == f"  a {I7[0]} (line 2) and b {I7[0]} (line 3) are the same"
    assert advice.startswith("What to do:") and assumed.startswith("Assumed: the rule that samples collide")


def test_a_warning_is_false_only_if_strict():
    name = table("run.csv", ("name", "barcode"), ("a", I7[0]), ("b", "#N/A"), ("c", I7[1]), ("d", I7[2]))
    lenient, strict = verify(name), verify(name, strict=True)
    assert (lenient.verdict, lenient.ok, bool(lenient)) == ("warning", True, True)
    assert (strict.verdict, strict.ok, bool(strict)) == ("warning", True, False)
    assert "#N/A" in lenient.warnings[0]
    assert str(pickle.loads(pickle.dumps(strict))) == str(strict)


def test_a_sequence_that_is_not_judged_is_listed(cli):
    rows = [(f"s{at}", word, "AGATCGGAAGAGCACACGTC") for at, word in enumerate(I7)]
    report = json.loads(cli("verify", table("run.csv", ("name", "index", "adapter"), *rows), "--json").out)
    ((place, count, reason),) = (each.values() for each in report["unjudged"])
    assert (report["verdict"], count) == ("ok", 6) and "adapter" in place and "header" in reason


def test_the_table_of_pairs_has_every_pair_and_no_formula(cli, monkeypatch):
    name = table("run.csv", ("name", "barcode"), *((f"=s{at}", I7[0]) for at in range(5)))
    assert cli("verify", name, "--pairs", "pairs.tsv").status == 1
    with open("pairs.tsv") as file:
        pairs = [(row["name_1"], row["name_2"]) for row in csv.DictReader(file, delimiter="\t")]
    assert sorted(pairs) == list(itertools.combinations([f"'=s{at}" for at in range(5)], 2))
    monkeypatch.setattr(findings, "MAX_TABLE_ROWS", 3)
    assert "stops at the limit of 3 pairs" in verify(name, pairs="pairs.csv").warnings[-1]
    assert "would overwrite" in cli("verify", name, "--pairs", name).err


def test_a_kit_gives_the_sequences_of_names_and_finds_turned_i5s():
    kit = table("kit.csv", ("name", "i7", "i5"), *((f"UDI{at + 1:02}", I7[at], I5[at]) for at in range(6)))
    by_name = [("a", "UDI01"), ("b", "udi2"), ("c", "UDI03")]
    assert verify(table("run.csv", ("sample", "index"), *by_name), kit=kit).verdict == "ok"
    assert verify(table("run.csv", ("sample", "index"), *by_name, ("d", "UDI02")), kit=kit).verdict == "fail"
    for turned, verdict in (0, "ok"), (2, "fail"):
        rows = [(f"s{at}", I7[at], rc(I5[at]) if at < turned else I5[at]) for at in range(6)]
        assert verify(table("run.csv", ("sample", "i7", "i5"), *rows), kit=kit).verdict == verdict


def verdict_on(chemistry, words):
    channels, if_alone = CHANNELS[chemistry]
    verdicts = set()
    for cycle in zip(*words, strict=True):
        lit = [channel for channel in channels if set(channel) & set(cycle)]
        verdicts.add("fail" if not lit else if_alone.get(lit[0], "ok") if len(lit) == 1 else "ok")
    return next(verdict for verdict in ("fail", "warning", "ok") if verdict in verdicts)


@pytest.mark.parametrize("chemistry", CHANNELS)
def test_colour_balance_agrees_with_the_definition(chemistry):
    rng, seen = random.Random(0), set()
    for _ in range(40):
        words = list({random_word(rng, 6) for _ in range(rng.choice([2, 3, 5]))})
        seen.add(verdict := verdict_on(chemistry, words))
        assert verify(words, chemistry=chemistry).verdict == verdict, words
    assert seen >= {"ok", "fail"}


def test_each_lane_needs_its_own_signal():
    rows = [(1, "a", "GACTAC"), (1, "b", "GTTACA"), (2, "c", "AGCTAC"), (2, "d", "CATACA")]
    report = verify(table("run.csv", ("Lane", "name", "index"), *rows), chemistry="two-channel")
    assert [str(each) for each in report.violations] == [
        "index in lane 1: cycle 1 has only G, which gives no signal on two-channel chemistry"
    ]
    with pytest.raises(ParameterError, match="chemistry must be four-channel"):
        verify(["ACGT"], chemistry="novaseq")


@pytest.mark.parametrize("ellipsis", ["...", "\N{HORIZONTAL ELLIPSIS}"])
def test_linked_adapters_are_pairs(ellipsis):
    pairs = [(I7[0], I5[0]), (I7[0], I5[1]), (I7[1], I5[0])]
    for chosen, verdict in (pairs, "ok"), (pairs + pairs[:1], "fail"):
        text = "".join(f">s{at}\n^{a}{ellipsis}{b}\n" for at, (a, b) in enumerate(chosen))
        Path("linked.fasta").write_text(text, "utf-8")
        assert verify("linked.fasta").verdict == verdict


def test_a_strict_open_xml_workbook():
    book = openpyxl.Workbook()
    for row in [("name", "barcode"), *enumerate([*I7, I7[0]])]:
        book.active.append(row)
    book.save("usual.xlsx")
    with zipfile.ZipFile("usual.xlsx") as usual, zipfile.ZipFile("strict.xlsx", "w") as strict:
        for name in usual.namelist():
            pattern = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006"
            strict.writestr(name, re.sub(pattern, rb"purl.oclc.org/ooxml/\1", usual.read(name)))
    report = verify("strict.xlsx")
    assert (report.verdict, report.size) == ("fail", 7)
