"""YAML, lists of @names, and workbooks whose parts are not where Excel puts them."""

import json
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest
import yaml
from verify_twins import random_words

from dnacode import FormatError, LimitError, read, verify

WORDS = random_words(random.Random(5), 6, 10)
NAMES = ["007", "NO", "liver", "1e3", "a b", "x:y"]


def written(name, text):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize("style", [False, True, None], ids=["blocks", "brackets", "mixed"])
@pytest.mark.parametrize("is_repeated", [False, True])
@pytest.mark.parametrize(
    "shape",
    [
        lambda words: words,
        lambda words: {"kit": "k1", "barcodes": words},
        lambda words: dict(zip(NAMES, words, strict=True)),
        lambda words: {"run": {"indexes": dict(zip(NAMES, words, strict=True))}},
        lambda words: [{"name": name, "index": word} for name, word in zip(NAMES, words, strict=True)],
        lambda words: {name: {"i7": word, "i5": WORDS[0]} for name, word in zip(NAMES, words, strict=True)},
    ],
)
def test_yaml_is_judged_as_the_same_json_is(shape, is_repeated, style):
    value = shape([*WORDS[:5], WORDS[0]] if is_repeated else WORDS)
    as_json = verify(written("kit.json", json.dumps(value)))
    as_yaml = verify(written("kit.yaml", yaml.safe_dump(value, default_flow_style=style, sort_keys=False)))
    assert as_json.ok == as_yaml.ok != is_repeated
    assert (as_json.size, as_json.min_distance) == (as_yaml.size, as_yaml.min_distance)


@pytest.mark.parametrize("name", ["kit.yml", "kit.txt"])
def test_names_in_yaml_stay_text(name):
    text = "".join(f"- name: {key}\n  barcode: {word}\n" for key, word in zip(NAMES, WORDS, strict=True))
    code = read(written(name, text))
    assert (list(code.names), list(code)) == (NAMES, WORDS)


@pytest.mark.parametrize(
    "text",
    [
        f"- {{name: a, index: &w {WORDS[0]}}}\n- {{name: b, index: *w}}\n",
        f"- &a {{name: a, index: {WORDS[0]}}}\n- {{<<: *a, name: b}}\n",
        f"name: a\nindex: {WORDS[0]}\n---\nname: b\nindex: {WORDS[0]}\n",
        f"barcodes:\n  a: {WORDS[0]}\n  b: {WORDS[1]}\n  a: {WORDS[1]}\n",
    ],
    ids=["alias", "merge", "documents", "repeated key"],
)
def test_no_feature_of_yaml_hides_a_repeat(text):
    assert verify(written("kit.yaml", text)).verdict == "fail"


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        (f"a:\n  - {WORDS[0]}\n  - [{WORDS[1]}\n", FormatError, "line 4: the YAML is broken"),
        ("a:\n  - *b\n", FormatError, "line 2.*&b"),
        ("a: " + "[" * 200 + "]" * 200, LimitError, "nested"),
        (
            "a0: &a0 [ACGT]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)),
            LimitError,
            "1,000,000 values",
        ),
    ],
    ids=["cut short", "unknown alias", "deep", "doubling aliases"],
)
def test_bad_yaml_is_refused(text, error, cause):
    with pytest.raises(error, match=cause):
        verify(written("kit.yaml", text))


@pytest.mark.parametrize("between", ["\n", "\r\n", "\n\n"])
def test_a_list_of_at_names(between):
    lines = [line for name, word in zip(NAMES, WORDS, strict=True) for line in (f"@{name}", word)]
    code = read(written("list.txt", between.join(lines) + between))
    assert (list(code.names), list(code)) == (NAMES, WORDS)
    with pytest.raises(FormatError, match="'last' has no barcode"):
        read(written("list.txt", between.join([*lines, "@last"])))
    with pytest.raises(FormatError, match="no line with @"):
        read(written("list.txt", between.join([*lines, WORDS[0]])))


@pytest.mark.parametrize(
    ("rename", "old", "new"),
    [
        (str.upper, b"", b""),
        (lambda name: name.replace("/", "\\"), b"", b""),
        (lambda name: name.replace("xl/", "book/data/"), b"xl/", b"book/data/"),
        (lambda name: name.replace("xl/", ""), b"xl/", b""),
        (lambda name: name.replace("workbook.xml", "main.xml"), b"workbook.xml", b"main.xml"),
        (lambda name: name, b"worksheets/sheet1", b"Worksheets\\Sheet1"),
        (lambda name: name.replace("sheet1", "my sheet"), b"sheet1", b"my%20sheet"),
    ],
)
def test_a_workbook_whose_parts_have_other_names(rename, old, new):
    book = openpyxl.Workbook()
    for row in [("name", "barcode"), *zip(NAMES, WORDS, strict=True)]:
        book.active.append(row)
    book.save("usual.xlsx")
    with zipfile.ZipFile("usual.xlsx") as usual, zipfile.ZipFile("odd.xlsx", "w") as odd:
        for name in usual.namelist():
            odd.writestr(rename(name), usual.read(name).replace(old, new))
    code = read("odd.xlsx")
    assert (list(code.names), list(code)) == (NAMES, WORDS)
