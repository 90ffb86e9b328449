"""Sheets that are neither plainly right nor plainly wrong, and what the report says and draws of them."""

import json
import random
from pathlib import Path

import pytest
from verify_twins import random_word, random_words, rc

from dnacode import design, verify
from dnacode.verification import plot

I7, I5 = (random_words(random.Random(seed), 8, 10) for seed in (1, 2))


def table(*rows, name="run.csv"):
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return name


def sheet(header, *rows):
    top = [["[Header]"], ["FileFormatVersion", 2], *header, ["[BCLConvert_Data]"]]
    return table(*top, ["Lane", "Sample_ID", "index"], *rows)


@pytest.mark.parametrize("heading", ["batch", "Set", "run", "group", "project", "Gruppe", "x"])
def test_collisions_only_between_the_values_of_a_column_are_a_warning(heading):
    rows = [(f"{group}{at}", word, group) for group in "pq" for at, word in enumerate(I7)]
    report = verify(table(("name", "barcode", heading), *rows))
    assert report.ok
    assert report.verdict == "ok" or heading in report.warnings[0]
    assert verify(table(("name", "barcode", heading), *rows, ("again", I7[0], "q"))).verdict == "fail"


@pytest.mark.parametrize("heading", ["sex", "tissue", "plate"])
def test_one_repeat_is_not_excused_by_a_column_that_happens_to_differ(heading):
    rows = [(f"s{at}", word, "mf"[at % 2]) for at, word in enumerate([*I7[:7], I7[0]])]
    assert verify(table(("sample", "barcode", heading), *rows)).verdict == "fail"


def test_a_demultiplexer_knows_of_no_groups():
    rows = [(f"{group}{at}", word, group) for group in "pq" for at, word in enumerate(I7)]
    assert verify(table(["[Data]"], ("Sample_ID", "index", "Sample_Project"), *rows)).verdict == "fail"


@pytest.mark.parametrize("heading", ["i7_revcomp", "i7 reverse complement", "i7_RC"])
def test_a_stale_column_of_reverse_complements_hides_no_repeat(heading):
    rows = [(f"s{at}", I7[at % 5], I5[at % 5], rc(I7[at])) for at in range(6)]
    assert verify(table(("sample", "i7", "i5", heading), *rows)).verdict == "fail"


@pytest.mark.parametrize("name", ["# 1", "#1", "#  12", "# No. 3", "# 4b"])
@pytest.mark.parametrize("place", [0, 2, 4])
def test_a_row_that_looks_like_a_comment_is_not_passed_in_silence(name, place):
    rows = [(f"s{at}", word) for at, word in enumerate(I7[:4])]
    rows.insert(place, (name, I7[0]))
    assert verify(table(("name", "barcode"), *rows)).verdict != "ok"
    assert verify(table(*rows)).verdict != "ok"


def oligos(rng, shape, barcodes):
    left, middle, right = (random_word(rng, length) for length in (22, 12, 20))
    shapes = {
        "spacer after": lambda word: left + word + random_word(rng, 8) + right,
        "spacer before": lambda word: left + random_word(rng, 8) + word + right,
        "second part": lambda word: left + word + middle + random_word(rng, 8) + right,
        "shifted": lambda word: (random_word(rng, rng.randrange(6)) + left + word + right)[:50],
    }
    return [(f"o{at}", shapes[shape](word)) for at, word in enumerate(barcodes)]


@pytest.mark.parametrize("seed", range(10, 15))
@pytest.mark.parametrize("shape", ["spacer after", "spacer before", "second part", "shifted"])
def test_oligos_of_one_length_that_share_a_barcode_are_not_ok(shape, seed):
    rng = random.Random(seed)
    assert verify(table(("name", "oligo"), *oligos(rng, shape, [*I7, I7[2]]))).verdict != "ok"
    if shape != "second part":
        assert verify(table(("name", "oligo"), *oligos(rng, shape, I7))).verdict == "ok"


@pytest.mark.parametrize(("n", "d", "count"), [(6, 3, 24), (8, 3, 384), (16, 3, 384), (24, 5, 96)])
def test_our_own_order_sheets_raise_no_doubt(n, d, count):
    left, right = "AATGATACGGCGACCACCGAGATCTACAC", "TCGTCGGCAGCGTC"
    rows = [(f"o{at}", left + word + right) for at, word in enumerate(design(n, d, count=count))]
    assert verify(table(("name", "oligo"), *rows)).verdict == "ok"


@pytest.mark.parametrize(
    ("instrument", "right", "wrong"),
    [
        ("NovaSeqXSeries", "xleap", "two-channel"),
        ("MiSeq", "four-channel", "xleap"),
        ("MiSeqi100Series", "two-channel", "four-channel"),
        ("NovaSeq 6000", "two-channel", "iseq"),
        ("iSeq 100", "iseq", "four-channel"),
    ],
)
@pytest.mark.parametrize("setting", ["InstrumentPlatform", "InstrumentType"])
def test_the_instrument_checks_the_chemistry(setting, instrument, right, wrong):
    name = sheet([[setting, instrument]], *((1, letter, letter * 8) for letter in "ACGT"))
    assert verify(name, chemistry=right).verdict == "ok"
    assert f"--chemistry {right}" in verify(name, chemistry=wrong).warnings[0]


def test_a_program_is_named_only_for_its_sheets_and_offered_what_it_takes():
    assert "bcl" not in str(verify(random_words(random.Random(1), 12, 24))).lower()
    text = str(verify(sheet([], (1, "a", "A" * 10), (1, "b", "C" * 10))))
    assert "Up to 2 mismatches may be allowed, which is the most that BCL Convert takes" in text


@pytest.fixture
def drawn_minima(monkeypatch):
    figures = []
    monkeypatch.setattr(plot, "save_figure", lambda figure, path: figures.append(figure))

    def minima(report):
        report.plot("plot.png")
        return [line.get_label() for panel in figures[-1].axes for line in panel.lines]

    return minima


def test_a_plot_keeps_the_lanes_apart(drawn_minima):
    rows = [(1, "a", "AAAAAA"), (1, "b", "CCCCCC"), (2, "c", "AAAAAA"), (2, "d", "AAACCC")]
    assert drawn_minima(verify(sheet([], *rows))) == ["minimum 6", "minimum 3"]


def test_a_plot_takes_the_indexes_of_a_sample_together(drawn_minima):
    rows = [("a", "AAAAAA", "CCCCCC"), ("b", "AAAAAA", "GGGGCC")]
    assert drawn_minima(verify(table(("sample", "i7", "i5"), *rows))) == ["minimum 4"]


def test_a_plot_of_many_pools_counts_the_pairs_within_each(drawn_minima):
    rows = [(f"s{pool}{word}", word, pool) for pool in range(60) for word in ("AAAAAA", "CCCCCA")]
    assert drawn_minima(verify(table(("sample", "barcode", "pool"), *rows))) == ["minimum 5"]


def text_file(lines, name="run.csv"):
    Path(name).write_text(lines.format(*I7).replace("|", "\n") + "\n")
    return name


PICKS = "{0}a,i7,{{0}}|{0}a,i5,{{1}}|{0}b,i7,{{0}}|{0}b,i5,{{2}}"


@pytest.mark.parametrize(
    ("lines", "verdicts"),
    [
        ("Sample,Description,Barcode|a,x,{0}|b,new primer lot,{0}TT|c,y,{1}|d,z,{2}", "fail"),
        ("name,barcode|a,{0}|b,{1}|# sample 3,{0}", "warning"),
        ("name,barcode|a,{0}|b,{1}|#,{0}", "warning"),
        ("name,barcode|a,{0}|b,{1}|# c,{0} # redo", "warning"),
        ("name,barcode|a,{0}|b,{1}|## c,{0}", "ok"),
        ("name,barcode|a,{0}|b,{1}|# adapter,{0}", "ok"),
        ("[Data]|Sample_ID,Index|c,{0}|d,{1}|[Features]|id,sequence|AB1,{2}|AB2,{2}", "warning"),
        ("Lane,Sample,Type,Index|" + PICKS.format("1,") + "|" + PICKS.format("2,"), "ok"),
        ("Lane,Sample,Type,Index|" + PICKS.format("1,") + "|2,c,i7,{3}|1,c,i5,{4}", "warning"),
        ("Sample,Source Plate,Index|" + PICKS.format("") + "|a,water,|b,water,", "ok warning"),
        ("Sample,Type,Index|" + PICKS.format("") + "|C,i7,{3}|c,i5,{4}", "warning"),
        ("Sample,Index|a_i7,{0}|a_i5,{1}|b_i7,{0}|b_i5,{2}", "warning"),
        ("name,sequence|M13F,{0}{1}|M13F-long,{0}{1}GAATT|T7,{2}CGACTAT|SP6,{3}ACTATAGG", "warning"),
        ("id,barcode,kit|a,{0},x|b,{1},x|c,{2},x|d,{0},y|e,{1},y|f,{2},", "warning"),
        ('lane,sample,barcode|"1,0",a,{0}|"2,0",b,{0}', "ok"),
    ],
)
def test_doubtful_rows_get_their_verdict(lines, verdicts):
    assert verify(text_file(lines)).verdict in verdicts.split()


def test_keys_that_are_barcodes_are_judged_beside_other_sequences():
    near = I7[0][:-1] + ("A" if I7[0][-1] != "A" else "C")
    Path("a.json").write_text(json.dumps({I7[0]: {"target": I5[0] * 2}, near: {"target": I5[1] * 2}}))
    assert verify("a.json", mismatches=1).verdict == "fail"
    Path("b.json").write_text(json.dumps({word: {"i5": I5[0], "name": word.lower()[:3]} for word in I7}))
    assert verify("b.json").ok


def test_two_pools_of_one_lane_meet():
    pools = {"pool1": {"a": I7[0], "b": I7[1]}, "pool2": {"c": I7[0], "d": I7[2]}}
    Path("run.json").write_text(json.dumps({"lane1": pools}))
    assert verify("run.json").verdict == "warning"


def test_claims_hold_for_a_file_of_general_oligos():
    name = text_file("name,sequence|M13F,{0}{1}|M13F-long,{0}{1}GAATT|T7,{2}CGACTAT|SP6,{3}ACTATAGG")
    assert verify(name, max_shared=8).verdict == "fail"
    assert verify(name, against=[I7[2] + "CGACTAT"]).verdict == "fail"
    assert verify([I7[2] + "CGACTAT"], against=name).verdict == "fail"
