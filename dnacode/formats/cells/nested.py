"""Finds the lists and the tables in nested values, such as those of JSON and YAML."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from dnacode.errors import FormatError
from dnacode.formats import headers
from dnacode.formats.sequences import MENTION, SHORTEST_MENTION, bare, resembles_word, word_length

from .grid import Document, Format, Grid

#: A list of up to this many strings may be one sample's sequences, where a longer one is a set.
MAX_SEQUENCES_OF_SAMPLE = 4
_WORDS_AT_ONCE = 1 << 16


class Pairs(list[tuple[str, Any]]):
    """An object as its pairs, so that a repeated key loses no word."""


class WordBlocks(NamedTuple):
    """A long list of words, as blocks of text with a line for each."""

    texts: list[str]


def is_list(value: object) -> bool:
    return type(value) is list


def _is_scalar(value: object) -> bool:
    return not isinstance(value, list | WordBlocks)


def as_plain_data(value: Any) -> Any:
    if isinstance(value, Pairs):
        return {key: as_plain_data(item) for key, item in value}
    if isinstance(value, WordBlocks):
        return "\n".join(value.texts).split("\n")
    return [as_plain_data(item) for item in value] if is_list(value) else value


def cell_of(value: object) -> str:
    return "" if value is None else str(value).replace("\0", " ")


def add_words(document: Document, words: Sequence[Any], title: str = "", names: Sequence[str] = ()) -> Grid:
    """Add a list of strings, counted from word 1."""
    grid = document.add_word_list("word", title)
    step = _WORDS_AT_ONCE
    for start in range(0, len(words), step):
        block, text = words[start : start + step], ""
        with contextlib.suppress(TypeError):  # from what is no string, which is named below
            text = "\n".join(block)
        is_plain = text.count("\n") == len(block) - 1 and all(block) and text.replace("\n", "").isalpha()
        if not is_plain:
            for number, word in enumerate(block, start + 1):
                if not isinstance(word, str) or not bare(word):
                    raise FormatError(
                        f"{document.origin}: word {number} must be a string of A, C, G and T, "
                        f"got {word!r:.60}"
                    )
            text = "\n".join(word.strip().replace("\n", " ") for word in block)
        block_names = "\n".join(name.replace("\n", " ") for name in names[start : start + step])
        grid.append_columns(range(start + 1, start + len(block) + 1), [block_names, text])
    return grid


def add_word_list(document: Document, words: WordBlocks | list[Any], title: str) -> None:
    if not isinstance(words, WordBlocks):
        add_words(document, words, title)
        return
    grid = document.add_word_list("word", title)
    for text in words.texts:
        grid.append_columns(range(grid.size + 1, grid.size + text.count("\n") + 2), ["", text])


def _mentions_sequence(value: Any) -> bool:
    if isinstance(value, WordBlocks):
        return True
    if isinstance(value, Pairs):
        return any(MENTION.search(key) or _mentions_sequence(item) for key, item in value)
    if is_list(value):
        return any(map(_mentions_sequence, value))
    return isinstance(value, str) and (resembles_word(value) or bool(MENTION.search(value)))


def _are_records(values: Sequence[Any]) -> bool:
    """Whether the values of an object are rows of one table, and not parts of a larger structure."""
    if not values or not all(isinstance(value, Pairs) for value in values):
        return False
    if len(values) == 1:
        return all(_is_scalar(item) or _is_short_list(item) for _, item in values[0])
    keys = [{key for key, _ in value} for value in values]
    return 2 * sum(bool(each & keys[-1]) for each in keys) > len(keys)


def _is_short_list(value: Any) -> bool:
    return is_list(value) and len(value) <= MAX_SEQUENCES_OF_SAMPLE and all(map(_is_scalar, value))


def _are_short_lists(values: Sequence[Any]) -> bool:
    return len(values) > 2 and all(map(_is_short_list, values))


def _has_name(fields: Pairs) -> bool:
    return any(key.lower() in ("name", "id", "sample", "sample_id", "sample_name") for key, _ in fields)


def _are_columns(fields: Pairs) -> bool:
    """Whether an object is a table by columns, as data frames write it: lists of one length, with names."""
    lengths = {len(value) if is_list(value) else -1 for _, value in fields}
    return (
        len(fields) > 1
        and len(lengths) == 1
        and lengths != {-1}
        and all(all(map(_is_scalar, value)) for _, value in fields)
        and _has_name(fields)
    )


Record = dict[str, str]
#: The column for the key of an object whose records have keys of their own.
_OUTER_KEY = "key"


def _keyed_records(fields: Pairs) -> list[Pairs]:
    """Each key names its record. Keys that are sequences are the barcodes, unless a field says that it is."""
    words = [key.removeprefix("@") for key, _ in fields]
    are_barcodes = 2 * sum(word_length(word) >= SHORTEST_MENTION for word in words) > len(words)
    fields_with_words = {key for _, record in fields for key, item in record if _mentions_sequence(item)}
    i5s = {key for key in fields_with_words if headers.index_number(key) == 2}
    if are_barcodes and not any(map(headers.promises_sequences, fields_with_words - i5s)):
        header = "i7" if i5s else "barcode"
        return [Pairs([(header, word), *record]) for word, (_, record) in zip(words, fields, strict=True)]
    return [Pairs([("name", key), *record]) for key, record in fields]


def _records_of(value: Any, inherited: Record, numbers_indexes: bool) -> Iterator[Record]:
    """An object as a row; or, where it holds a list of further objects, as a row for each of those."""
    record = dict(inherited)
    children: list[Any] = []

    def take(key: str, item: Any) -> None:
        if isinstance(item, WordBlocks):
            item = as_plain_data(item)
        if isinstance(item, Pairs):
            if len(item) > 1 and _are_records([inner for _, inner in item]):
                children.extend(_keyed_records(item))
            else:
                for inner_key, inner in item:
                    take(f"{key}.{inner_key}", inner)
        elif is_list(item) and not all(map(_is_scalar, item)):
            children.extend(inner if isinstance(inner, Pairs) else Pairs([(key, inner)]) for inner in item)
        elif is_list(item) and (headers.says_lane(key) or len(item) > MAX_SEQUENCES_OF_SAMPLE):
            record[key] = ",".join(map(cell_of, item))
        elif is_list(item):
            for number, inner in enumerate(item, 1):
                record[f"{key} {number}" if numbers_indexes else f"{key} (item {number})"] = cell_of(inner)
        else:
            while key in record and key not in inherited:
                key += " again"
            if key == "name" and key in inherited:
                record[_OUTER_KEY] = inherited[key]
            record[key] = cell_of(item)

    for key, item in value:
        take(key, item)
    with_sequences = [child for child in children if _mentions_sequence(child)]
    if not with_sequences:
        yield record
    for child in with_sequences:
        yield from _records_of(child, record, numbers_indexes)


def _flattened(value: Any) -> Iterator[str]:
    if isinstance(value, Pairs):
        value = [item for _, item in value]
    if _is_scalar(value):
        yield cell_of(value)
    else:
        for item in as_plain_data(value) if isinstance(value, WordBlocks) else value:
            yield from _flattened(item)


def add_rows(document: Document, rows: Sequence[tuple[int, Any]], path: str, unit: str = "") -> None:
    """Add a table of numbered objects, or of lists."""
    unit = unit or f"{path} entry".lstrip()
    if not all(isinstance(row, Pairs) for _, row in rows):
        grid = document.add(Grid(document.origin, Format.TEXT, unit, sheet=path))
        grid.append_rows((number, list(_flattened(row))) for number, row in rows)
        return
    # In pheniqs, the list under a record of a "codec" holds its indexes in order.
    numbers_indexes = path.endswith("codec")
    records = [(number, each) for number, row in rows for each in _records_of(row, {}, numbers_indexes)]
    header = list(dict.fromkeys(key for _, record in records for key in record))
    grid = document.add(Grid(document.origin, Format.RECORDS, unit, sheet=path, header=header))
    grid.append_rows((number, [record.get(key, "") for key in header]) for number, record in records)


def _are_columns_by_row_number(fields: Pairs) -> bool:
    """Whether an object is a table as pandas writes it by default: each column maps row numbers to cells."""
    if not fields or not all(isinstance(value, Pairs) for _, value in fields):
        return False
    row_names = {tuple(key for key, _ in value) for _, value in fields}
    return len(row_names) == 1 and _has_name(fields) and all(key.isdigit() for key in row_names.pop())


def _add_object(document: Document, fields: Pairs, path: str) -> None:
    if _are_columns_by_row_number(fields):
        fields = Pairs((key, [cell for _, cell in column]) for key, column in fields)
    values = [value for _, value in fields]
    if _are_records(values):
        add_rows(document, list(enumerate(_keyed_records(fields), 1)), path)
    elif _are_columns(fields):
        rows = [Pairs(zip((key for key, _ in fields), row, strict=True)) for row in zip(*values, strict=True)]
        add_rows(document, list(enumerate(rows, 1)), path)
    elif _are_short_lists(values):
        add_rows(document, list(enumerate(([key, value] for key, value in fields), 1)), path)
    elif (
        all(map(_is_scalar, values))
        and any(headers.promises_sequences(key) for key, _ in fields)
        and _has_name(fields)
    ):
        add_rows(document, [(1, fields)], path)
    elif not path and all(isinstance(value, str) for value in values) and _mentions_sequence(values):
        add_words(document, values, names=[key for key, _ in fields])
    else:
        scalars = [[key, value] for key, value in fields if _is_scalar(value)]
        if _mentions_sequence(scalars):
            add_rows(document, list(enumerate(scalars, 1)), path)
        for key, value in fields:
            if not _is_scalar(value) and (key == "words" or _mentions_sequence(value)):
                add_value(document, value, f"{path}.{key}".lstrip("."))


def add_value(document: Document, value: Any, path: str) -> None:
    """Add the lists and the tables that a value holds. ``path`` has the keys that lead to it."""
    if isinstance(value, Pairs):
        _add_object(document, value, path)
    elif isinstance(value, WordBlocks) or all(map(_is_scalar, value)):
        add_word_list(document, value, "" if path == "words" else path)
    else:
        add_rows(document, list(enumerate(value, 1)), path)
