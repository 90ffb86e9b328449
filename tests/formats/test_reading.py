"""Files as people save them: every form gives the clean file's words, or a message with the place."""

import gzip
import io
import json
import random
import re
import sys
import zipfile
from pathlib import Path

import pytest
import verify_twins as twin
from hypothesis import example, given, settings
from hypothesis import strategies as st

from dnacode import DnacodeError, FormatError, LimitError, ParameterError
from dnacode.formats import read, read_words, wordset
from dnacode.formats.cells import grid, json_files, source
from dnacode.formats.cells import workbook as workbooks
from dnacode.formats.inventory import layout
from dnacode.verification import verify

WORDS = twin.random_words(random.Random(1), 12, 8)
OTHERS = twin.random_words(random.Random(2), 12, 10)
ADAPTER = twin.random_word(random.Random(3), 19)


def rows(pattern, words=WORDS, others=OTHERS):
    """A line for each word. The pattern has {i}, {w}, its lower case {l}, and {o} of the others."""
    numbered = enumerate(zip(words, others, strict=False), 1)
    return "".join(pattern.format(i=i, w=w, l=w.lower(), o=o) + "\n" for i, (w, o) in numbered)


def saved(content, name="file.txt"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def sizes(content, **keywords):
    return {found.name: found.size for found in verify(saved(content), **keywords).sets}


def workbook(**tables):
    openpyxl = pytest.importorskip("openpyxl")
    book, data = openpyxl.Workbook(), io.BytesIO()
    for name, text in tables.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in line.split(",")])
    book.save(data)
    return data.getvalue()


FORMS = {
    "list": rows("{w}"),
    "no final newline": rows("{w}").rstrip(),
    "lower case, spaces and empty lines": rows("  {l}\u00a0\n"),
    "quotes": rows('"{w}"'),
    "list with commas": rows("'{w}',"),
    "list with a header": "Barcode\n" + rows("{w}"),
    "header that spells a word": "Tag\n" + rows("{w}"),
    "list with a title": "Catalog of 2 March\nmade by hand\n" + rows("{w}"),
    "comments": "# set 1\n" + rows("{w}  # no. {i}\n// next"),
    "one line": ", ".join(WORDS),
    "fasta": rows(">s{i} the {i}th\n{w}"),
    "wrapped fasta": ";note\n" + "".join(f">s\n{w[:5]}\n{w[5:].lower()}\n\n" for w in WORDS),
    "fasta with a title": "Run 5\n" + rows(">s{i}\n^{w}"),
    "commas": "name,sequence\n" + rows("s{i},{w}"),
    "tabs, word first": rows("{w}\ts {i}\t0.5"),
    "semicolons": "sep=;\nNr;Größe;Code\n" + rows("{i};1,5;{w}"),
    "colons": rows("s{i}: {w}"),
    "spaces": "id   bc\n" + rows("{i}   {w}"),
    "names with spaces": "Sample name  Barcode\n" + rows("rat A {i} {w}").replace("rat A 1 ", "control "),
    "tabs and spaces": rows("s{i}\t{w}").replace("\t", " ", 3),
    "commented header": "# made today\n#id\tsequence\n" + rows("{i}\t{w}"),
    "title and padding": "My kit,,\n,,\nname,index,\n" + rows("s{i},{w},\n,,") + "Keep frozen,,\n",
    "quoted separators": "name,note,seq\n" + rows('"a, {i}","two\nlines, ""so""",{w}'),
    "stray quotes": "name,seq\n" + rows('"s{i},{w}'),
    "repeated header": "name,seq\n" + rows("s{i},{w}").replace("s7", "\nname,seq\ns7"),
    "names that look like words": "gene,row,code\n" + rows("GATA{i},A,{w}"),
    "last name is a word": rows("gene {i},{w}").replace("gene 12", "GATA"),
    "constant adapter": rows("s{i}," + ADAPTER + ",{w}"),
    "degenerate primer": "#SampleID\tBarcodeSequence\tLinkerPrimerSequence\n"
    + rows("s{i}\t{w}\tGTGYCAGCMGCC"),
    "adapter above the table": f"Adapter,{ADAPTER}\nname,index\n" + rows("s{i},{w}"),
    "plates": "plate,well,name,sequence\n" + rows("1,A{i},s{i},{w}").replace("1,A1", "2,A1"),
    "sheet v1": f"[Header],,\nDate,3/08/2018,\n[Reads],,\n151,,\n[Settings],,\nAdapter,{ADAPTER},\n"
    + f"AdapterRead2,{ADAPTER[::-1]},\n,,\n[Data],,\nSample_ID,index,index2\n{rows('s,{w},')}",
    "primes": rows("5'-{w}-3'"),
    "curly primes": rows("s{i}\t5\u2032 {l} 3\u2019"),
    "anchors": rows("^{w}$"),
    "suffix": rows("{w}-{i}"),
    "padding Ns": "name,index\n" + rows("s{i},{w}NNNNNNNNN"),
    "one N after each": rows("{w}N"),
    "triplets": "".join(f"s,{w[:3]} {w[3:6]} {w[6:]}\n" for w in WORDS),
    "bars": "|name|seq|\n|:--|:--|\n" + rows("|s{i}|{w}|"),
    "equals signs": rows("s{i}={w}"),
    "ruled header": "id  seq\n--  --------\n" + rows("{i}  {w}"),
    "remarks after a few": rows("{w}").replace("\n", " (new)\n", 3),
    "names after a few": rows("{w}").replace("\n", "\tliver\n", 3),
    "no header over row names": "name\tbarcode\n" + rows("{i}\ts{i}\t{w}"),
    "one line under its names": "name," + ",".join(f"s{i}" for i in range(12)) + "\ncode," + ",".join(WORDS),
    "one line from python": repr(WORDS),
    "text formulas": rows('s{i},="{w}"'),
    "fasta on one line": rows(">s{i}\t{w}"),
    "modifications": "name,seq\n" + rows("s{i},/5Phos/{w}/3AmMO/"),
    "soft hyphens": rows("{w}\u00ad"),
    "two overhangs": "overhang,barcode\n" + rows("TGCAG,{w}").replace("TGCAG,", "AATTC,", 5),
    "whole oligos beside": "barcode,oligo\n" + rows("{w},{o}{w}GTGYCAGCMGCC"),
    "json named list": json.dumps({"kit": "mine", "wells": [1, 2], "barcodes": WORDS}),
    "json lists": json.dumps([[f"s{i}", [w]] for i, w in enumerate(WORDS)]),
    "json list": json.dumps(WORDS),
    "json object": "{" + ",".join(f'"same": "{w}"' for w in WORDS) + "}",
    "json rows": json.dumps([{"id": i, "seq": w} for i, w in enumerate(WORDS)], indent=1),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_words(form):
    assert list(read(saved(FORMS[form], "misleading.fasta.gz"))) == WORDS


@pytest.mark.parametrize("form", FORMS)
def test_a_typo_is_named_with_its_line_wherever_it_is(form):
    text = FORMS[form]
    for word, letter in (WORDS[0], "O"), (WORDS[5], "X"), (WORDS[-1], "5"):
        at = re.search("[ \n]?".join(word), text, re.I).start()
        with pytest.raises(FormatError, match=f"'{letter}' at position 2") as caught:
            verify(saved(text[: at + 1] + letter + text[at + 2 :]))
        if not form.startswith(("json", "one line", "quoted sep")):
            assert f"line {text.count(chr(10), 0, at) + 1}:" in str(caught.value)


@settings(max_examples=150)
@given(
    st.sampled_from(sorted(FORMS)),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.booleans(),
    st.sampled_from([64, 100, 1 << 18]),
)
@example("fasta on one line", "utf-8", "\r\n", False, 100)
def test_encodings_line_ends_and_gzip_change_nothing(form, encoding, end, zipped, chunk):
    data = FORMS[form].replace("\u2032", "\u2019").replace("\n", end).encode(encoding)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source, "CHUNK", chunk)
        assert read_words(saved(gzip.compress(data) if zipped else data)) == WORDS


@settings(max_examples=120)
@given(
    st.sampled_from(sorted(FORMS)),
    st.lists(st.tuples(st.integers(0, 400), st.binary(max_size=3)), max_size=4),
)
def test_damage_gives_a_report_or_one_clear_line(form, changes):
    data = bytearray(FORMS[form].encode())
    for at, new in changes:
        data[at : at + 2] = new
    try:
        text = str(verify(saved(bytes(data)))).replace("\n", "")
    except DnacodeError as error:
        text = str(error)
        assert text.startswith("file.txt: ")
    assert text.isprintable()


def test_long_files_keep_their_places():
    words = twin.random_words(random.Random(4), 30_000, 12)
    for pattern, place in ("{w}", "line 30001"), ("s{i},{w}", "line 30001"), (">s{i}\n{w}-1", "line 60002"):
        entries = verify(saved(rows(pattern, [*words, words[20_000]], [*words, ""]))).violations[0].entries
        assert (entries[1].place, entries[0].name) == (place, "s20001" * ("s" in pattern))


def test_the_report_says_what_was_stripped_or_passed_over():
    for form, note in {
        "primes": "stripped 5'- and -3' from 12 words",
        "anchors": "stripped ^ and $ from 12 words",
        "suffix": "stripped a suffix such as -1 from 12 words",
        "padding Ns": "stripped trailing Ns from 12 words",
        "constant adapter": "left out 'column 2'",
        "list with a title": "took line 2 as a header",
        "title and padding": "found no word in 1 row, from line 28 on",
    }.items():
        assert f"note: {note}" in str(verify(saved(FORMS[form])))
    (warning,) = verify(saved(rows("{w},{o}").replace(OTHERS[4], ""))).warnings
    assert "(line 5) has no second index" in warning
    assert "not judged: 1 sequence (from line 1 on): in a comment" in str(
        verify(saved("# " + rows("{i},{w}")))
    )


def test_several_sets_are_each_reported_by_name():
    columns = "id,round1,round2\n" + rows("{i},{w},{o}") + f"13,,{ADAPTER}\n"
    assert sizes(columns) == {"round1": 12, "round2": 13}
    assert sizes("A,B\n" + rows("{w},{o}")) == {"A": 12, "B": 12}
    assert sizes(rows("{w}\t{o}")) == {"column 1": 12, "column 2": 12}
    assert sizes(f"[I7]\n{rows('N{i}:{w}')}[Notes]\nnone\n[I5]\n{rows('S{i}:{o}')}") == {"I7": 12, "I5": 12}
    assert sizes(f"[Data]\n{rows('{w}')}[Data]\n{rows('{o}')}") == {"words": 12, "words (2)": 12}
    stacked = f"Plate 1\nid,seq\n{rows('{i},{w}')}\nPlate 2\nid,seq\n{rows('{i},{o}')}"
    assert sizes(stacked) == {"Plate 1: seq": 12, "Plate 2: seq": 12}
    assert sizes(f"i7 indexes\n{rows('{w}')}i5 indexes\n{rows('{o}')}") == {
        "i7 indexes": 12,
        "i5 indexes": 12,
    }
    assert sizes(f"Mix 1\n{rows('{w}')}\nMix 2\n{rows('{w}')}") == {"Mix 1": 12, "Mix 2": 12}
    assert sizes(json.dumps({"a": WORDS, "b": OTHERS[:5]})) == {"a": 12, "b": 5}
    book = workbook(Kit="Title\n\nname,index\n" + rows("{i},{w}"), Notes="a,b", More=rows("{o}"))
    assert sizes(book) == {"Kit: index": 12, "More": 12}
    assert read_words(saved(book), column="more") == OTHERS
    assert verify(saved(book)).sets[0].closest[0].first.place.startswith("Kit row ")


def test_a_plate_drawn_as_a_grid_is_one_set():
    grid = ",1,2,3\n" + "".join(f"{row},{','.join(WORDS[at::4])}\n" for at, row in enumerate("ABCD"))
    assert sorted(read_words(saved(grid))) == sorted(WORDS)
    assert verify(saved(re.sub("[ACGT]{8}", r"\g<0>+ACGTAC", grid))).duals[0].size == 12
    assert verify(saved(grid.replace(WORDS[0], f"{WORDS[0]}+ACGTAC"))).verdict == "warning"
    repeated = verify(saved(grid.replace(WORDS[9], WORDS[0])))
    assert [entry.name for entry in repeated.violations[0].entries] == ["A1", "B3"]


def test_column_chooses_and_slice_cuts():
    name = saved("id,left,right,broken\n" + rows("{i},{w},ACGG{o}TTC,{w}") + "13,,,ACGTOCGT\n")
    with pytest.warns(UserWarning, match=r"has none: 13 \(line 14\)"):
        assert read_words(name, column="LEFT") == read_words(name, column=2) == WORDS
        assert list(read(name, column="3", slice=(5, 14))) == OTHERS
        assert len(read_words(name, column="left,right")) == 24
    assert "ACGG...TTC: --slice 5:14" in str(verify(name, column="right"))
    with pytest.raises(ParameterError, match=r"\('left', 'right', 'broken'\), got 'middle'"):
        verify(name, column="middle")
    with pytest.raises(FormatError, match=r"several sets \('column 1', 'column 2'\).*--column"):
        read(saved(rows("{w},{o}")))


def test_a_slice_leaves_out_the_ambiguity_codes_of_an_oligo():
    text = rows(">s{i}\n/5Biosg/GCC*GNNNNNN{w}TTTTTTVN")
    assert read_words(saved(text), slice=(11, 18)) == WORDS
    with pytest.raises(FormatError, match=r"line 2: .* 'N' at position 5.*--slice"):
        read(saved(text))
    with pytest.raises(FormatError, match=r"line 2: .* 'V' at position 15"):
        read(saved(text), slice=(11, 25))
    with pytest.raises(FormatError, match=r"line 8: .* 'R' at position 1"):
        read(saved(text.replace(WORDS[3], "R" + WORDS[3][1:])), slice=(11, 18))


def test_words_go_by_the_names_that_tell_them_apart():
    def names(content):
        return [
            [entry.name for entry in violation.entries] for violation in verify(saved(content)).violations
        ]

    assert names(">Barcode 1\nACGT\n>BC2 from the kit\nACGT\n") == [["Barcode 1", "BC2"]]
    assert names("a,b,c\nACGT,TTGA,ACGT\n") == [["a", "c"]]
    lists = "name,seq,,name,seq\n" + rows("N{i},{w},,S{i},{o}").replace(OTHERS[2], OTHERS[0])
    assert names(lists) == [["S1", "S3"]]


def test_mixed_lengths_are_compared_over_the_shared_prefix():
    name = saved("AAAACC\nAAAT\nCCCCCC\nGGGG\n")
    found = verify(name).sets[0]
    assert (found.lengths, found.min_distance, found.min_distance_same_length) == ({4: 2, 6: 2}, 1, 4)
    assert "none, not even 0" in str(verify(["AAAA", "AAAAC"]))
    with pytest.raises(FormatError, match="line 2: the words of a Code have one length"):
        read(name)


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(FORMS["commas"].encode()))))
    assert "sequence: 12 words of length 8" in cli("verify", "-").out


def zip_of(name, content):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(name, content)
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("\ufeff \r\n", "the file is empty"),
        (gzip.compress(b""), "the file is empty"),
        (random.Random(5).randbytes(2000), "binary file"),
        (gzip.compress(FORMS["list"].encode())[:-9], "gzip file is cut short"),
        (gzip.compress(FORMS["list"].encode())[:-8] + bytes(8), "gzip file is damaged"),
        (FORMS["list"].encode("utf-16")[:-1], "cut short, or is not utf-16"),
        (FORMS["list"] + "\0", "line 13 holds a NUL byte"),
        (b"\xd0\xcf\x11\xe0....", r"save it as \.xlsx"),
        (zip_of("a.txt", "ACGT"), r"not an \.xlsx workbook"),
        (zip_of("xl/workbook.xml", "<")[:-5], "workbook is damaged"),
        ("@read\nACGT\n+\nIIII\n", "FASTQ"),
        ("name,age\nAnn,3\n", "found no DNA words"),
        (f"[Settings]\nAdapter,{ADAPTER}\n[Data]\nSample_ID,index\n", "found no DNA words"),
        ("{\\rtf1\\ansi ACGT}", "save it as plain text"),
        (rows("#{i},{w}"), "found no DNA words in the file to judge; left out 12 sequences"),
        ("use ACGTACGT too\nname,seq\n" + rows("s{i},{w}"), "line 1: 'ACGTACGT' is outside the column"),
        ("name,index\n" + rows("s{i},{w} {o}"), "line 2: .* ' ' at position 9"),
        (FORMS["commas"] + "s13,SI-GA-A1\n", "line 14: 'SI-GA-A1' is not a word"),
        (FORMS["list"] + "ACGT\u0410CGT\n", "line 13: .* CYRILLIC CAPITAL LETTER A"),
        (FORMS["list"] + "NA\n", "line 13"),
        (rows("{i}. {w}") + "13. ACG TACGT\n", "line 13: 'ACG' is outside the column"),
        ("s1,ACGTACGT,ACGTOCGT\n", "line 1: .* 'O' at position 5"),
        ('// mine\n{"dnacode": 1,\n"words": [\n"ACGT"\n]}', "text stands before the JSON"),
        (">a\n>b\nACGT\n", "line 1: the record 'a' has no sequence"),
        ("ACGTACGT\n>b\nACGT\n", "line 1: .* before the first '>'"),
        (FORMS["json list"][:-9], "line 1: the JSON is broken or cut short"),
        ("[" * 100_000, "nested too deeply"),
        (FORMS["list"] + "ACGUACGU\n", "line 13: .* write T for U"),
        (FORMS["list"] + "ACGT ACGT\n", "line 13: .* ' ' at position 5"),
        (FORMS["list"] + "ACGT-ACGT\n", "line 13: .* '-' at position 5"),
        (FORMS["list"] + "ACGT+ACGT\n", r"line 13: .* '\+' at position 5"),
        (FORMS["comments"] + "ACGT ACGT # x\n", "line 26: .* ' ' at position 5"),
        (FORMS["tabs, word first"] + "ACGT ACGT\ts\t1\n", "line 13: .* ' ' at position 5"),
        (FORMS["tabs, word first"] + "ACGT\tACGT\t1\n", "line 13: 'ACGT' is outside the column"),
        (FORMS["list"] + "3'-ACGTACGT-5'\n", "line 13"),
        (FORMS["spaces"] + "13 ACGTA CGT\n", "line 14: 'CGT' is outside the column"),
        (FORMS["commas"] + "s13 ACGTACGT\n", "line 14: .* is outside the column"),
        (FORMS["commas"] + "s13,,ACGTACGT\n", "line 14: .* is outside the column"),
        ("s0,????????\n" + rows("s{i},{w}"), "line 1"),
        ("#id\tseq\nfirst\ttodo\n" + rows("{i}\t{w}"), "line 2"),
        ("name,seq\n" + rows("s{i},{w}") + "x,todo\n" * 20, "line 14"),
        ("A" * 257, "line 1: a word may have 256 letters, got 257"),
        (">chr1\n" + "ACGT\n" * 1000, "line 2: a word may have 256 letters"),
        (gzip.compress(b"ACGT\n" + b"A" * (1 << 21)), "line 2 is past the limit of 1,048,576 characters"),
    ],
    ids=lambda value: re.sub(r"\W+", " ", value)[:30] if isinstance(value, str) else "bytes",
)
def test_bad_files_get_one_line_and_status_2(cli, content, message):
    done = cli("verify", saved(content))
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert re.match(f"dnacode: file.txt: .*{message}", done.err)


@pytest.mark.parametrize(
    ("module", "limit", "value", "form"),
    [
        (source, "MAX_BYTES", 100, "list"),
        (source, "MAX_JSON_BYTES", 100, "json list"),
        (source, "MAX_JSON_NESTED", 12, "json rows"),
        (source, "MAX_JSON_VALUES", 11, "json list"),
        (json_files, "MAX_VALUES", 10, "json list"),
        (grid, "MAX_CELLS", 20, "commas"),
        (grid, "MAX_GRIDS", 0, "commas"),
        (source, "MAX_LINES", 11, "list"),
        (wordset, "MAX_WORDS", 11, "commas"),
        (wordset, "MAX_LETTERS", 95, "fasta"),
        (grid, "MAX_COLUMNS", 2, "semicolons"),
        (layout, "MAX_TABLES", 0, "commas"),
        (workbooks, "MAX_WORKBOOK_BYTES", 12_000, None),
        (workbooks, "MAX_SHEET_ROWS", 11, None),
    ],
)
def test_limits(monkeypatch, module, limit, value, form):
    name = saved(gzip.compress(FORMS[form].encode()) if form else workbook(Kit=FORMS["list"]))
    assert verify(name).size == 12
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(LimitError, match=f" {value:,} "):
        verify(name)


# For each set: size, Hamming, reverse complement and Levenshtein distances, GC range and longest run.
REAL = {
    "indrop_barcode1_list.txt": [(384, 1, 1, 1, 2, 6, 4)],
    "freebarcodes12-1.txt": [(17_214, 3, 0, 3, 5, 7, 2)],
    "celseq2_umis96.tab": [(96, 2, 0, 2, 3, 3, 2)],
    "ont_native_bars.fasta": [(96, 12, 27, 12, 18, 22, 4)],
    "10x_Dual_Index_Kit_TT_Set_A.csv": [(96, 3, 0, 2, 3, 7, 3), *[(96, 3, 2, 3, 3, 7, 3)] * 2],
    "illumina_UD_SetA.tsv": [(96, 3, 0, 3, 3, 7, 2), (96, 3, 1, 3, 3, 7, 2)],
    "samplesheet_v1.csv": [(44, 3, 0, 2, 2, 6, 3)],
    "samplesheet_v2_novaseqx.csv": [(24, 4, 1, 3, 2, 6, 2), (24, 4, 3, 3, 2, 6, 2)],
    "10x_737K-august-2016.txt.gz": [(737_280, 2, 2, 2, 5, 11, 4)],
}
REAL_DUALS = {
    "10x_Dual_Index_Kit_TT_Set_A.csv": [4, 4],
    "illumina_UD_SetA.tsv": [5],
    "samplesheet_v2_novaseqx.csv": [5],
}


def measures(path, **keywords):
    both = zip(
        verify(path, **keywords).sets, verify(path, metric="levenshtein", **keywords).sets, strict=True
    )
    return [
        (s.size, s.min_distance, s.min_rc_distance, e.min_distance, s.gc_min, s.gc_max, s.max_run)
        for s, e in both
    ]


@pytest.mark.parametrize("name", REAL)
def test_real_files(shared, name):
    path = shared / "real-files" / name
    assert measures(path) == REAL[name]
    if name in REAL_DUALS:
        report = verify(path)
        assert (report.ok, [dual.min_distance for dual in report.duals]) == (True, REAL_DUALS[name])
    if name.startswith("ont"):
        assert measures(path, slice=(15, 38)) == [(96, 12, 9, 12, 9, 13, 3)]
