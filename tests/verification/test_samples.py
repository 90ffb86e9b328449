"""Dual indexes, lanes, pooled kits, and the command's output."""

import itertools
import json
import random
import subprocess
import sys
from pathlib import Path

import pytest
import verify_twins as twin

from dnacode.verification import verify

A, B, C = "AAAAAAAA", "CCCCCCCC", "GGGGGGGG"
NEAR_A = "AAAAAACC"


def sheet(*samples, header="Lane,Sample_ID,index,index2", name="sheet.csv"):
    lines = [",".join(map(str, sample)) for sample in samples]
    Path(name).write_text("\n".join(["[Header]", "FileFormatVersion,2", "[BCLConvert_Data]", header, *lines]))
    return name


def safe(distances):
    return (min(distances) - 1) // 2 if distances and min(distances) else None


@pytest.mark.native
@pytest.mark.parametrize("lengths", [(6,), (8, 10), (0, 7), (20,), (40, 41), (64, 70)])
def test_dual_indexes_agree_with_the_twin(kernel, lengths):
    rng = random.Random(str(lengths))
    for _ in range(2):
        parent = twin.random_word(rng, 70)
        i7s, i5s = (
            [twin.mutated(rng, parent, rng.randint(1, 9))[: rng.choice(lengths) or empty] for _ in range(12)]
            for empty in (5, 0)
        )
        samples = list(
            dict.fromkeys((rng.randint(1, 2), rng.choice(i7s), rng.choice(i5s)) for _ in range(25))
        )
        name = sheet(*((lane, "s", i7, i5) for lane, i7, i5 in samples))
        meetings = [(x, y) for x, y in itertools.combinations(samples, 2) if x[0] == y[0]]
        both = [max(twin.hamming(x[1], y[1]), twin.hamming(x[2], y[2])) for x, y in meetings]
        alone = [twin.hamming(x[k], y[k]) for x, y in meetings for k in (1, 2) if "" != x[k] != y[k] != ""]
        report = verify(name, mismatches=1)
        assert report.duals[0].min_distance == min(both)
        assert report.duals[0].safe_mismatches == {"both": safe(both), "either": safe(both + alone)}
        assert report.violation_count == sum(distance <= 2 for distance in both)
        assert verify(name, mismatches=1, rule="either").ok == (min(both + alone) > 2)


@pytest.mark.native
def test_a_large_combinatorial_plate():
    rng = random.Random(1)
    i7s, i5s = twin.random_words(rng, 150, 8), twin.random_words(rng, 100, 8)
    name = sheet(*(("s", *pair) for pair in itertools.product(i7s, i5s)), header="name,i7,i5")
    near = [sum(twin.hamming(*pair) <= 2 for pair in itertools.product(s, s)) for s in (i7s, i5s)]
    assert verify(name, mismatches=1).violation_count == (near[0] * near[1] - 15_000) // 2 > 0


def test_an_index_may_repeat_with_another_partner_or_in_another_lane():
    report = verify(sheet((1, "a", A, B), (1, "b", A, C), (1, "c", B, C), (2, "d", A, B)), mismatches=3)
    assert (report.ok, report.duals[0].safe_mismatches) == (True, {"both": 3, "either": 3})
    assert (report.sets[0].size, report.sets[0].distinct, report.sets[0].min_distance) == (4, 2, 8)
    assert verify(sheet((1, "a", A), (2, "b", A), (2, "c", B), header="Lane,Sample_ID,index")).ok


@pytest.mark.parametrize("lanes", ["2", "02", "2.0", '"1,2"', "1-3", "L002", ""])
def test_samples_that_share_a_lane_and_both_indexes_fail(lanes):
    report = verify(sheet((2, "a", A, B), (4, "b", B, B), (lanes, "c", A, B)))
    assert list(map(str, report.violations)) == [
        f"a {A}+{B} (line 5) and c {A}+{B} (line 7) in lane 2 are the same"
    ]


def test_mismatches_fail_with_the_samples_that_collide_under_the_rule(cli):
    name = sheet((1, "liver", A, B), (1, "lung", NEAR_A, C), (1, "skin", C, A))
    assert cli("verify", name, "--mismatches", 1).status == 0
    done = cli("verify", name, "--mismatches", 1, "--rule", "either")
    assert done.status == 1
    assert f"liver {A}+{B} (line 5) and lung {NEAR_A}+{C} (line 6) in lane 1 are at distance 2" in done.out
    assert "2 (the most that BCL Convert takes) if samples collide only when both" in done.out
    assert "0 if they collide when either" in done.out
    assert cli("verify", name, "--mismatches", 1, "--column", "index").status == 1
    assert cli("verify", name, "--mismatches", 0, "--column", "i7").status == 0


@pytest.mark.parametrize(
    ("text", "column"),
    [
        (f"a,{A}+{B}\nb,{A}+{C}\nc,{NEAR_A}+{B}", None),
        (f"{A}-{B}\n{A}-{C}\n{NEAR_A}-{B}", None),
        (f"id,fwd,rev\na,{A},{B}\nb,{A},{C}\nc,{NEAR_A},{B}", None),
        *(
            (f"id,{header}\na,{A},{B}\nb,{A},{C}\nc,{NEAR_A},{B}", None)
            for header in (
                "FwIndex,RvIndex",
                "BarcodeF,BarcodeR",
                "I1,I2",
                "idx1,idx2",
                "barcode_sequence_1,barcode_sequence_2",
                "left_tag,right_tag",
            )
        ),
        (f"index\tindex2\na\t{A}\t{B}\nb\t{A}\t{C}\nc\t{NEAR_A}\t{B}", None),
        (
            f"well,i7,,i5,\n,id,bases,id,bases\nA1,p,{A},x,{B}\nA2,p,{A},y,{C}\nA3,q,{NEAR_A},x,{B}",
            None,
        ),
        (f"a,{A}_{B}\nb,{A}_{C}\nc,{NEAR_A}_{B}", None),
        (
            json.dumps({k: {"i7": x, "i5": y} for k, x, y in [("a", A, B), ("b", A, C), ("c", NEAR_A, B)]}),
            None,
        ),
        (f"id,i7,i5\na,{A},{B}\nc,{NEAR_A},{B}\nb,{C},{B}", None),
        (f"a,{A},{B}\nb,{A},{C}\nc,{NEAR_A},{B}", "2+3"),
        (f"Name,Sequence,IndexReadNumber\na,{A},1\nb,{A},1\nc,{NEAR_A},1\nc,{B},2\nb,{C},2\na,{B},2", None),
    ],
)
def test_the_ways_to_write_dual_indexes(text, column):
    Path("kit.csv").write_text(text)
    report = verify("kit.csv", column=column)
    assert (report.ok, len(report.sets), report.duals[0].size) == (True, 2, 3)
    assert (report.duals[0].min_distance, report.duals[0].closest[0].second.word) == (2, f"{NEAR_A}+{B}")


def test_columns_without_a_header_are_dual_indexes_if_both_repeat():
    lines = [f"{i7}\t{i5}\ts\n" for i7, i5 in itertools.product((A, NEAR_A), (B, C))]
    Path("plate.txt").write_text("".join(lines))
    assert (verify("plate.txt").ok, verify("plate.txt").duals[0].min_distance) == (True, 2)
    Path("plate.txt").write_text("".join([*lines, lines[0]]))
    assert verify("plate.txt").violation_count == 1


def test_columns_that_are_no_pair_may_not_repeat():
    report = verify(sheet((A, B, C), (A, C, B), (B, A, A), header="index,Rev. comp.,other"))
    assert (report.duals, report.violation_count) == ([], 1)


@pytest.mark.parametrize("nothing", ["NA", "none", "NoIndex", "-"])
def test_a_sample_may_say_that_it_has_no_index(nothing):
    report = verify(sheet((1, "a", A, B), (1, "b", NEAR_A, nothing), (2, "c", nothing, nothing)))
    assert (report.duals[0].size, report.duals[0].min_distance) == (2, 2)
    assert report.notes == ["found no word in 1 row, from line 7 on"]


@pytest.mark.parametrize("header", ["Lane Number", "lane_id", "Flowcell Lane", "Flowcell"])
def test_the_ways_to_head_lanes(header):
    samples = (1, A), (2, A), (2, B)
    assert verify(sheet(*samples, header=f"{header},index")).ok
    assert not verify(sheet(*samples, (2, A), header=f"{header},index")).ok


def test_lanes_belong_to_their_flow_cell():
    report = verify(sheet(("X", 1, A), ("Y", 1, A), ("Y", 2, A), ("Y", 2, A), header="FCID,Lane,index"))
    assert [str(v) for v in report.violations] == [
        f"Y {A} (line 7) and Y {A} (line 8) in lane 2 of Y are the same"
    ]


def test_a_section_that_repeats_the_indexes_without_lanes_is_left_out():
    name = Path(sheet((1, "a", A, B), (2, "b", A, B), (2, "c", C, C)))
    name.write_text(name.read_text() + f"\n[App_Data]\nSample_ID,index\na,{A}\nb,{A}\nc,{C}\n")
    assert verify(name).ok
    assert "left out 'App_Data: index'" in verify(name).notes[0]
    assert not verify(name, column="App_Data").ok


@pytest.mark.native
@pytest.mark.parametrize("lengths", [(6,), (5, 6)])
def test_two_kits_under_either_rule_agree_with_the_twin(lengths):
    rng = random.Random(3)
    for _ in range(20):
        words = [word[: rng.choice(lengths)] for word in twin.random_words(rng, 5, 6)]
        kits = [{(rng.choice(words), rng.choice(words)) for _ in range(3)} for _ in range(2)]
        ours, theirs = (sheet(*sorted(kit), header="i7,i5", name=f"{at}.csv") for at, kit in enumerate(kits))
        meetings = list(itertools.product(*kits))
        both = [max(map(twin.hamming, x, y)) for x, y in meetings]
        alone = [twin.hamming(x[k], y[k]) for x, y in meetings for k in (0, 1) if x[k] != y[k]]
        for rule, distances in ("both", both), ("either", both + alone):
            across = verify(ours, against=theirs, rule=rule, mismatches=1).against[0]
            assert (across.safe_mismatches, not across.violations) == (safe(distances), min(distances) > 2)
            for first, second in (violation.entries for violation in across.violations):
                assert tuple(first.word.split("+")) in kits[0] and tuple(second.word.split("+")) in kits[1]


@pytest.mark.native
@pytest.mark.parametrize("metric", twin.METRICS)
def test_against_agrees_with_the_twin(metric):
    rng = random.Random(2)
    ours, theirs = ([w[: rng.choice(n)] for w in twin.random_words(rng, 30, 9)] for n in ((7, 9), (6, 7, 8)))
    distances = [twin.METRICS[metric](a, b) for a in set(ours) for b in set(theirs)]
    across = verify(ours, against=theirs, d=4, metric=metric).against[0]
    assert (across.min_distance, across.violation_counts) == (
        min(distances),
        {"d": sum(x < 4 for x in distances)},
    )
    assert all(pair.first.word in ours and pair.second.word in theirs for pair in across.closest)


def test_two_kits_are_pooled_as_samples(cli):
    ours = sheet((1, "a", A, B), (1, "b", B, C))
    theirs = sheet(("x", A, C), ("y", NEAR_A, B), header="name,i7,i5", name="theirs.csv")
    done = cli("verify", ours, "--against", theirs, "--mismatches", 0)
    assert done.status == 0
    assert f"a {A}+{B} (line 5) and y {NEAR_A}+{B} (line 6)" in done.out
    assert cli("verify", ours, "--against", theirs).status == 1  # a v2 sheet allows one mismatch
    assert [violation.kind for violation in verify([A, B], against=theirs).violations] == ["duplicate"]


def test_json_and_the_filter_flags(cli):
    Path("words.txt").write_text("AACCT\nACGTT\n")
    flags = "-n 5 -d 2 -w 2:3 --metric seqlev --max-run 2 --avoid GGG --avoid CCTA --flanks ,A --alphabet ACT"
    done = cli("verify", "words.txt", "--json", "--max-stem", 1, *flags.split())
    data = json.loads(done.out)
    found = data["sets"][0]
    assert (done.status, data["format"], data["ok"]) == (1, 1, False)
    names = "name", "size", "min_distance", "min_rc_distance", "gc_min", "gc_max", "max_run"
    assert [found[name] for name in names] == ["words", 2, 2, 1, 2, 2, 2]
    assert [(v["kind"], v["entries"][0]["place"]) for v in found["violations"]] == [
        ("avoid", "line 1"),
        ("alphabet", "line 2"),
    ]


def test_names_put_no_control_code_on_the_terminal(cli):
    Path("names.csv").write_text(f"name,seq\x1b[2J\n\x1b]0;title\x07,{A}\n\u202eb\x9b,{A}\n")
    for flags in [], ["--json"]:
        done = cli("verify", "names.csv", *flags)
        assert done.status == 1
        assert done.out.replace("\n", "").isprintable()
    assert r"\x1b]0;title\x07" in str(verify("names.csv"))


def test_plot(cli):
    pytest.importorskip("matplotlib")
    name = sheet((1, "a", A, B), (1, "b", NEAR_A, C), header=r"Lane,Sample_ID,i7 $\x$,i5")
    assert cli("verify", name, "--plot", "plot.svg").status == 0
    drawn = Path("plot.svg").read_text()
    assert all(
        text in drawn for text in (r"i7 $\x$ in lane 1: 2 words", "minimum 8", "GC-content", "position")
    )
    assert "must end in .png" in cli("verify", name, "--plot", "plot.doc").err


def test_a_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    done = cli("verify", sheet((1, "a", A, B)), "--plot", "plot.png")
    assert (done.status, done.out) == (2, "")
    assert "pip install matplotlib" in done.err


def test_words_from_a_pipe_and_a_reader_that_has_gone():
    command = [sys.executable, "-m", "dnacode", "verify"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as process:
        process.stdout.close()
        process.stdin.write(b"ACGT\nACGT\n")
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)


def test_the_example(example):
    out = example("export_and_verify.py")
    assert "736 words of length 12" in out
    assert out.index("OK: every claim holds") < out.index("FAILED")
