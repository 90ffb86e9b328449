"""Reads a list in which each barcode stands under a line with @ and its name."""

from collections.abc import Iterator

from dnacode.errors import FormatError
from dnacode.formats.sequences import has_sequence, resembles_word

from .grid import Document
from .source import Source

#: The kind of file is told from so many records.
_TOP_RECORDS = 3


def _holds_data(line: str) -> bool:
    return bool(line.strip()) and not (line.startswith("#") and not has_sequence(line))


def is_list_of_at_names(head: str) -> bool:
    lines = [line.strip() for line in head[: 1 << 16].split("\n") if _holds_data(line)][: 2 * _TOP_RECORDS]
    names, words = lines[::2], lines[1::2]
    if not words or not all(name.startswith("@") for name in names):
        return False
    return not any(word.startswith("@") for word in words) and any(map(resembles_word, words))


def _records(source: Source) -> Iterator[tuple[int, tuple[str, str]]]:
    name, line_of_name = None, 0
    for first_number, text in source.blocks():
        for number, line in enumerate(map(str.strip, text.split("\n")), first_number):
            if not _holds_data(line):
                continue
            if name is None and not line.startswith("@"):
                raise FormatError(
                    f"{source.name}: line {number}: {line!r:.70} has no line with @ and a name above it"
                )
            if name is not None and line.startswith("@"):
                raise FormatError(f"{source.name}: line {line_of_name}: {name!r:.60} has no barcode under it")
            if name is None:
                name, line_of_name = line[1:], number
            else:
                yield number, (name, line)
                name = None
    if name is not None:
        raise FormatError(f"{source.name}: line {line_of_name}: {name!r:.60} has no barcode under it")


def read_at_names(source: Source, document: Document) -> None:
    document.add_word_list("line").append_rows(_records(source))
    document.ends_within_line = source.ends_within_line
