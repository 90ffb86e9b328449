"""``verify`` and ``decode`` agree on whether samples collide; and if none do, no read goes astray."""

import csv
import itertools
import random
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from verify_twins import CODES, METRICS, random_word, random_words, rc

from dnacode import Code, demultiplex, verify
from dnacode._model.words import from_text
from dnacode.decoding import chance
from dnacode.verification import collisions

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]


class Sample(NamedTuple):
    name: str
    lane: int
    #: For each index: the letters before it in its text, its word as it is read, and its allowance.
    indexes: list[tuple[int, str, int]]


def alike_words(rng, count, n, codes=""):
    """Words that are near enough to each other for about half of all runs to collide."""
    centre, share = random_word(rng, n), rng.uniform(0.4, 1)
    words = []
    for _ in range(count):
        letters = [rng.choice("ACGT") if rng.random() < share else letter for letter in centre]
        if codes and rng.random() < 0.3:
            letters[rng.randrange(1, n - 3)] = rng.choice(codes)
        words.append("".join(letters))
    return words


def table(rng):
    """Ambiguity codes, mixed lengths, and Ns that shift a barcode."""
    count, errors, samples, lines = rng.choice([1, 2, 3]), rng.choice([0, 1, 1, 2]), [], []
    columns = [alike_words(rng, 5, 12 if count == 1 else 9, "NRW") for _ in range(count)]
    for number, words in enumerate(zip(*columns, strict=True)):
        indexes = [
            (rng.choice([0, 0, 0, 1, 2]), word[: rng.choice([None, None, -1])], errors) for word in words
        ]
        samples.append(Sample(f"s{number}", 1, indexes))
        lines.append(",".join([f"s{number}", *("N" * ns + word for ns, word, _ in indexes)]))
    header = ",".join(["sample", *(f"bc{number + 1}" for number in range(count))])
    return "\n".join([header, *lines, ""]), samples, errors


def illumina_sheet(rng):
    """Lanes, a mask and allowances for each sample, and perhaps an i5 that is turned."""
    is_turned, samples, lines = rng.random() < 0.5, [], []
    for number, words in enumerate(zip(alike_words(rng, 7, 10), alike_words(rng, 7, 10), strict=True)):
        indexes, written, masks = [], [], []
        for at, word in enumerate(words):
            before, length = rng.choice([(0, 10), (0, 10), (0, 8), (2, 8), (1, 7)])
            parts = [f"U{before}", f"I{length}", f"N{10 - before - length}"]
            word = word[before : before + length]
            indexes.append((before, word, rng.choice([0, 1, 1, 2])))
            step = -1 if at and is_turned else 1
            written.append(rc(word) if step < 0 else word)
            masks.append("".join(part for part in parts[::step] if part[1:] != "0"))
        samples.append(Sample(f"s{number}", rng.choice([1, 2]), indexes))
        cells = [
            samples[-1].lane,
            f"s{number}",
            *written,
            f"Y20;{';'.join(masks)}",
            *(each[2] for each in indexes),
        ]
        lines.append(",".join(map(str, cells)))
    head = [
        "[Header]",
        "FileFormatVersion,2",
        f"InstrumentPlatform,{'NovaSeqXSeries' if is_turned else 'MiSeq'}",
        "[BCLConvert_Data]",
        "Lane,Sample_ID,Index,Index2,OverrideCycles,BarcodeMismatchesIndex1,BarcodeMismatchesIndex2",
    ]
    return "\n".join([*head, *lines, ""]), samples, None


def manifest(rng):
    """Each lane has its own mask and allowance, and the index is in the read."""
    words, samples, settings = alike_words(rng, 4, 11), [], []
    for lane in 1, 2:
        before, length, errors = rng.choice([1, 4]), rng.choice([8, 11]), rng.choice([0, 1, 1])
        settings += [f"I1Mask,R1:N{before}Y{length}N*,{lane}", f"I1MismatchThreshold,{errors},{lane}"]
        samples += [Sample(f"s{k}", lane, [(before, word[:length], errors)]) for k, word in enumerate(words)]
    lines = [f"s{number},{word}" for number, word in enumerate(words)]
    text = ["[SETTINGS]", "SettingName,Value,Lane", *settings, "[SAMPLES]", "SampleName,Index1", *lines, ""]
    return "\n".join(text), samples, None


def misread(rng, word, errors, metric):
    letters = [rng.choice(CODES[code]) for code in word]
    for _ in range(errors):
        at, (removed, added) = rng.randrange(len(letters)), rng.choice([(1, 1), (0, 1), (1, 0)])
        if metric == "hamming":
            removed = added = 1
        letters[at : at + removed] = rng.choices("ACGT", k=added)
    return "".join(letters)


def write_reads(rng, samples, metric):
    """A file for each index. Gives their names, and each read's sample."""
    origins = samples * 25
    names = [f"i{at}.fa" for at in range(len(samples[0].indexes))]
    for at, name in enumerate(names):
        with open(name, "w") as file:
            for number, sample in enumerate(origins):
                before, word, errors = sample.indexes[at]
                text = random_word(rng, before) + misread(rng, word, errors, metric) + random_word(rng, 8)
                file.write(f">M:1:F:{sample.lane}:1:1:{number}\n{text}\n")
    return names, [sample.name for sample in origins]


def collide_by_definition(samples):
    def distance(ours, theirs):
        first, second = ("N" * before + word for before, word, _ in (ours, theirs))
        return sum(not set(CODES[a]) & set(CODES[b]) for a, b in zip(first, second, strict=False))

    return any(
        one.lane == two.lane
        and all(distance(a, b) <= a[2] + b[2] for a, b in zip(one.indexes, two.indexes, strict=True))
        for one, two in itertools.combinations(samples, 2)
    )


def assigned():
    with open("rows.tsv") as file:
        return [row["sample"] for row in csv.DictReader(file, delimiter="\t")]


def says_collide(counts):
    return any(warning.startswith("samples collide") for warning in counts.warnings)


@pytest.mark.native(every=3)
@pytest.mark.parametrize("metric", ["hamming", "seqlev"])
@pytest.mark.parametrize("kind", [table, illumina_sheet, manifest])
def test_random_runs(kind, metric):
    rng, verdicts = random.Random(kind.__name__ + metric), set()
    for _ in range(25):
        text, samples, errors = kind(rng)
        Path("run.csv").write_text(text)
        files, expected = write_reads(rng, samples, metric)
        where = {} if kind is manifest else {"index_reads": files}
        counts = demultiplex(
            "run.csv", files[0], assignments="rows.tsv", metric=metric, max_errors=errors, **where
        )
        collide = not verify("run.csv", mismatches=errors, metric=metric).ok
        assert says_collide(counts) == collide, text
        if metric == "hamming":
            assert collide == collide_by_definition(samples), text
        assert collide or assigned() == expected, text
        verdicts.add(collide)
    assert verdicts == {True, False}


@pytest.mark.parametrize("metric", ["hamming", "seqlev"])
def test_two_barcodes_in_either_order(metric):
    rng, verdicts = random.Random(metric), set()
    for _ in range(20):
        words = alike_words(rng, 5, 12)
        pairs = rng.sample(list(itertools.permutations(words, 2)), 3)
        Path("run.csv").write_text(
            "sample,i7,i5\n" + "".join(f"s{k},{a},{b}\n" for k, (a, b) in enumerate(pairs))
        )
        orders = [(f"s{k}", pair[::step]) for k, pair in enumerate(pairs) for step in (1, -1)]
        files, expected = write_reads(
            rng, [Sample(name, 1, [(0, word, 1) for word in pair]) for name, pair in orders], metric
        )
        counts = demultiplex(
            "run.csv", *files, either_mate=True, max_errors=1, metric=metric, assignments="rows.tsv"
        )
        collide = any(
            one != two and max(map(METRICS[metric], ours, theirs)) <= 2
            for (one, ours), (two, theirs) in itertools.combinations(orders, 2)
        )
        assert says_collide(counts) == collide
        assert collide or assigned() == expected
        verdicts.add(collide)
    assert verdicts == {True, False}


@pytest.mark.parametrize("metric", ["hamming", "seqlev"])
@pytest.mark.parametrize("where", [{}, {"both_strands": True}], ids=str)
def test_a_collision_is_found_among_many_close_readings_of_one_sample(metric, where, monkeypatch):
    monkeypatch.setattr(collisions, "_FIRST_LISTED", 50)
    words = [word[:10] + "NN" + word[10:] for word in random_words(random.Random(0), 30, 22)]
    Path("none.fa").write_text("")
    for last, collide in [("TTTTTTTTTTNNTTTTTTTTTTTT", False), (words[-1][:-2] + "NA", True)]:
        barcodes = [*words, last]
        assert says_collide(demultiplex(barcodes, "none.fa", max_errors=1, metric=metric, **where)) == collide
        assert verify(barcodes, mismatches=1, metric=metric).ok != collide


@pytest.mark.parametrize(
    ("n", "errors", "where"),
    [(8, 1, {"start": 1}), (12, 3, {"start": 1}), (16, 3, {"anywhere": True})],
    ids=str,
)
def test_the_chance_of_edits_is_that_of_random_reads(n, errors, where):
    words, starts = random_words(random.Random(n), 10, n), 100 if "anywhere" in where else 1
    reads = np.random.default_rng(n).integers(
        0, 4, (20_000 if starts > 1 else 100_000, n + errors + starts), np.uint8
    )
    found = Code(words).decode(reads, max_errors=errors, metric="seqlev", **where)
    expected = (
        10 * starts * chance.chance_of_edits(from_text(words), errors, is_one_of_many_starts=starts > 1)
    )
    assert np.mean(found != -1) == pytest.approx(expected, rel=0.2)


def default_allowance(words, reads="", **where):
    Path("reads.fa").write_text(reads)
    return demultiplex(words, "reads.fa", **where)


def test_the_default_allowance_keeps_random_reads_out(cli):
    far_apart = ["ACGTTGCAGTCAAGCTGGAT", "CATGGTACTGACCTAGTTCG"]
    fits = [2 * chance.chance_of_mismatches(20, errors) <= 1 / 1000 for errors in range(10)]
    assert default_allowance(far_apart).max_errors == (fits.index(False) - 1,) == (7,)
    assert default_allowance(["AAAA", "CCCC"]).max_errors == (1,)
    long_read = f">a\n{'A' * 5000}\n"
    assert default_allowance(far_apart, long_read, anywhere=True).max_errors == (3,)
    Path("pilot.txt").write_text("AACAACTTTA\nCCGCCGAAAC\n")
    assert "up to 2 mismatches (since more would let in reads of no sample; about 1 random read in 1,200" in (
        cli("decode", "pilot.txt", "reads.fa").err
    )


@pytest.mark.parametrize("metric", ["hamming", "seqlev"])
def test_one_close_pair_does_not_take_everyones_allowance(metric):
    words = random_words(random.Random(1), 400, 24)
    safe = default_allowance(words, metric=metric).max_errors
    close = rc(words[0][0]) + words[0][1:]
    counts = default_allowance([*words, close], f">a\n{words[5][:-1]}N\n>b\nN{close[1:]}\n", metric=metric)
    assert counts.max_errors == safe > (1,) and (counts["w006"], counts.tied) == (1, 1)
    assert "w001" in counts.warnings[0] and "w401" in counts.warnings[0]
    assert default_allowance([*words[:20], close], metric=metric).max_errors == (0,)
