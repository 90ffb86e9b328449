"""A random run, saved in a random shape: a planted collision is never OK, and a clean run never fails."""

import csv
import gzip
import io
import json
import random
from pathlib import Path

import openpyxl
import pytest
from verify_twins import hamming, random_word

from dnacode import verify

pytestmark = pytest.mark.slow

HEADERS = {
    1: [["barcode"], ["index"], ["Sequence"], ["BarcodeSequence"], ["i7"], ["tag"]],
    2: [
        ["index", "index2"],
        ["i7", "i5"],
        ["I7_Index", "I5_Index"],
        ["fwd", "rev"],
        ["Barcode 1", "Barcode 2"],
    ],
    3: [["bc1", "bc2", "bc3"], ["barcode_1", "barcode_2", "barcode_3"]],
}
ADAPTER = "AGATCGGAAGAGCACACGTC"


def far_apart_words(rng, size, n):
    words = []
    while len(words) < size:
        word = random_word(rng, n)
        if all(hamming(word, other) >= 3 for other in words):
            words.append(word)
    return words


def random_run(rng):
    """Samples as (name, lane, indexes). Each lane uses the same barcodes."""
    size, lanes = rng.choice([2, 3, 8, 12, 40]), rng.choice([[None], [None], [1], [1, 2], [2, 3, 4]])
    columns = [far_apart_words(rng, size, rng.choice([8, 10])) for _ in range(rng.choice([1, 1, 2, 2, 3]))]
    if len(columns) > 1 and size >= 8 and rng.random() < 0.3:  # a plate of rows and columns
        columns = [
            [columns[0][at % 4] for at in range(size)],
            *([c[at // 4] for at in range(size)] for c in columns[1:]),
        ]
    prefix = rng.choice(["lib", "S", "Sample_", "2026-P"])
    return [
        (f"{prefix}{size * number + at + 1}", lane, barcode)
        for number, lane in enumerate(lanes)
        for at, barcode in enumerate(zip(*columns, strict=True))
    ]


def with_collision(rng, run):
    lane = rng.choice(run)[1]
    rows = [at for at, sample in enumerate(run) if sample[1] == lane]
    original, *copies = rng.sample(rows, len(rows) if rng.random() < 0.1 else 2)
    return [
        (name, lane, run[original][2] if at in copies else own) for at, (name, lane, own) in enumerate(run)
    ]


def as_table(rng, run):
    header = [rng.choice(["name", "Sample_ID", "sample", "Library"]), *rng.choice(HEADERS[len(run[0][2])])]
    spell = rng.choice([str, str, str.lower])
    rows = [header] + [[name, *map(spell, barcode)] for name, _, barcode in run]
    extras = {
        "well": lambda at: f"{'ABCDEFGH'[at % 8]}{at // 8 + 1}",
        "adapter": lambda at: ADAPTER,
        "ng": str,
    }
    columns = [[title, *map(cell, range(len(run)))] for title, cell in extras.items() if rng.random() < 0.3]
    if run[0][1] is not None:
        pattern = rng.choice(["{}", "L{}", "L00{}", "lane {}"])
        columns.append([rng.choice(["Lane", "lane", "Pool"]), *(pattern.format(lane) for _, lane, _ in run)])
    for column in columns:
        place = rng.choice([0, len(header)])
        for row, cell in zip(rows, column, strict=True):
            row.insert(place, cell)
    return rows


def delimited(rows, separator=",", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", quoting=quoting).writerows(rows)
    return text.getvalue()


def as_text_table(rng, run):
    top = rng.choice(["", "", "# made on Monday\n", "Barcodes for the pilot\n\n"])
    return top + delimited(
        as_table(rng, run), rng.choice(",;\t"), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    )


def as_workbook(rng, run):
    book, file = openpyxl.Workbook(), io.BytesIO()
    margin = [None] * rng.randint(0, 2)
    for row in [[]] * rng.randint(0, 2) + as_table(rng, run):
        book.active.append(margin + row)
    book.save(file)
    return file.getvalue()


def as_json(rng, run):
    header, *rows = as_table(rng, run)
    records = [dict(zip(header, row, strict=True)) for row in rows]
    if rng.random() < 0.3:
        return "".join(json.dumps(record) + "\n" for record in records)
    return json.dumps(
        rng.choice([records, {"run": {"id": 7, "samples": records}}]), indent=rng.choice([None, 2])
    )


def as_sample_sheet(rng, run):
    if len(run[0][2]) > 2:
        return as_text_table(rng, run)
    top = rng.choice(
        [
            "[Header]\nIEMFileVersion,4\n\n[Reads]\n151\n\n[Settings]\nAdapter," + ADAPTER + "\n\n[Data]\n",
            "[Header]\nFileFormatVersion,2\n\n[BCLConvert_Settings]\nAdapterRead1,"
            + ADAPTER
            + "\n[BCLConvert_Data]\n",
        ]
    )
    rows = [["Lane", "Sample_ID", *["index", "index2"][: len(run[0][2])]]]
    rows += [[lane, name, *barcode] for name, lane, barcode in run]
    return top + delimited(rows if run[0][1] else [row[1:] for row in rows])


def as_list(rng, run):
    if len({lane for _, lane, _ in run}) > 1:
        return as_text_table(rng, run)
    pattern = rng.choice(["{word}\n", ">{name}\n{word}\n", "{name}\t{word}\n", "{word} {name}\n"])
    return "".join(pattern.format(name=name, word="+".join(barcode)) for name, _, barcode in run)


def saved(rng, run):
    content = rng.choice([as_text_table, as_text_table, as_workbook, as_json, as_sample_sheet, as_list])(
        rng, run
    )
    if isinstance(content, str):
        content = content.replace("\n", rng.choice(["\n", "\r\n"]))
        content = content.encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
        content = gzip.compress(content) if rng.random() < 0.1 else content
    Path("run").write_bytes(content)
    return "run"


@pytest.mark.parametrize("first_seed", range(0, 160, 40))
def test_a_planted_collision_is_never_ok_and_a_clean_run_never_fails(first_seed):
    for seed in range(first_seed, first_seed + 40):
        rng = random.Random(seed)
        run, is_planted = random_run(rng), seed % 2 == 1
        report = verify(saved(rng, with_collision(rng, run) if is_planted else run))
        assert report.verdict == ("fail" if is_planted else "ok"), (seed, str(report))
