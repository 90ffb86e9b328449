"""Infers from a table's first rows where its header is and what its columns hold."""

import dataclasses
import re
import statistics
from collections.abc import Sequence

from .cells import TELLING_LENGTH, resembles_word, word_length

Row = list[str]

_SEQUENCE = re.compile(
    r"seq|inde?x|indices|barcode|oligo|word|primer|adapt|(?<![a-z])(bc|tags?|umi|mid|[ip][57])(?![a-z])", re.I
)
#: Headers that promise words, even where the first rows have none.
_PROMISE = re.compile(r"(index|barcode|i5|i7|sequence|seq)[ _]?[12]?([ _]?seq(uence)?)?", re.I)
_NAMES = [
    re.compile(pattern, re.I)
    for pattern in (r"sample[ _-]?(id)?", r"sample[ _-]?name", r"name|id", r".*name", r".*[ _-]id", r".*well")
]
_READ = re.compile(r"(index)?[ _]?read[ _]?(number|no\.?)?|index[ _]?(type|kind)|direction|orientation", re.I)
_FIRST = re.compile(r"[ip]7(?!\d)|forward|(?<![a-z])(fwd?|f)(?![a-z])|^index[ _]?1?(?![ _]?\d)", re.I)
_SECOND = re.compile(
    r"[ip]5(?!\d)|reverse(?![ _]?comp)|(?<![a-z])(rev|rv|r)(?![ _]?[a-z])|^index[ _]?2", re.I
)
_NUMBERED = re.compile(r"(?:barcode|bc|tag)[ _]?([12])(?:[ _]?seq(?:uence)?)?", re.I)
FIXED_PART = re.compile(r"adapt[eo]r|primer|linker|spacer|flank", re.I)


def role_of(header: str) -> int:
    """1 if a header names the first index of a pair, 2 if the second, and else 0."""
    if numbered := _NUMBERED.fullmatch(header):
        return int(numbered[1])
    return 2 if _SECOND.search(header) else 1 if _FIRST.search(header) else 0


def cell_of(row: Row, column: int) -> str:
    """A cell of a row, without stray spaces and quotes; empty past the row's end."""
    return row[column].strip().strip("\"'").strip() if column < len(row) else ""


def names_sequences(cell: str) -> bool:
    """Whether a cell reads as the header of a column of words."""
    return bool(_SEQUENCE.search(cell)) and (len(cell) <= TELLING_LENGTH or not resembles_word(cell))


@dataclasses.dataclass
class Layout:
    #: The first row of data.
    start: int
    #: The columns that hold words.
    columns: list[int]
    #: The length of a typical word.
    length: int
    header: Row = dataclasses.field(default_factory=list)
    name: int | None = None
    lane: int | None = None
    #: A column that tells i7 from i5, where both are in one.
    read: int | None = None

    def title(self, column: int) -> str:
        """The header of a column, or nothing."""
        return cell_of(self.header, column).strip("#,; \t")


def _word_columns(rows: Sequence[Row], shortest: int) -> dict[int, list[int]]:
    """For each column that is mostly words from its first on, their lengths."""
    found = {}
    for column in range(max(map(len, rows))):
        cells = [cell for row in rows if (cell := cell_of(row, column))]
        lengths = [0 if cell.lower() == "tag" else word_length(cell) for cell in cells]
        words = [length for length in lengths if length >= shortest]
        if words:
            below = cells[lengths.index(words[0]) :]
            if 2 * len(words) > len(below) or 2 * sum(map(resembles_word, below)) > len(below):
                found[column] = words
    return found


def _typo_columns(rows: Sequence[Row]) -> dict[int, list[int]]:
    """The same for columns in which no cell is a clean word."""
    found = {}
    for column in range(max(map(len, rows))):
        cells = [cell for row in rows if (cell := cell_of(row, column))]
        typos = [len(cell) for cell in cells if len(cell) > 5 and resembles_word(cell, 0.8)]
        if typos and 2 * len(typos) >= len(cells):
            found[column] = typos
    return found


def _start(rows: Sequence[Row], found: dict[int, list[int]]) -> int:
    """The first row of data. A first word with a typo must not pass for a header."""

    def is_data(cell: str, length: float) -> bool:
        if names_sequences(cell) and cell != "TAG":
            return False
        near = abs(len(cell) - length) <= 1 and resembles_word(cell, 0.5)
        return bool(word_length(cell)) or near or (len(cell) >= length - 2 and resembles_word(cell))

    lengths = {column: statistics.median(words) for column, words in found.items()}
    for first, row in enumerate(rows):
        data = [is_data(cell_of(row, column), length) for column, length in lengths.items()]
        if any(data) and not _is_header(row, list(found)):
            return next((at + 1 for at in reversed(range(first)) if _is_header(rows[at], list(found))), first)
    return len(rows)


def _is_header(row: Row, columns: Sequence[int]) -> bool:
    cells = [cell_of(row, column) for column in columns]
    return (
        sum(bool(cell.strip()) for cell in row) > 1
        and any(names_sequences(cell) and cell != "TAG" for cell in cells)
        and all(word_length(cell) < TELLING_LENGTH for cell in cells)
    )


def _find(layout: Layout, pattern: re.Pattern[str]) -> list[int]:
    return [column for column in range(len(layout.header)) if pattern.fullmatch(layout.title(column))]


def infer(rows: Sequence[Row], commented: Row, *, short: bool) -> Layout | None:
    """The layout, if the rows hold words. ``commented`` is the comment above them, perhaps a header.

    Words of under four letters count only if ``short``, or under a header that promises words.
    """
    found = (
        _word_columns(rows, TELLING_LENGTH)
        or _typo_columns(rows)
        or (_word_columns(rows, 1) if short else {})
    )
    start = _start(rows, found)
    if start == len(rows):
        return None
    layout = Layout(start, list(found), int(statistics.median(next(iter(found.values())))))
    if start and any(cell_of(rows[start - 1], column) for column in found):
        layout.header = rows[start - 1]
    elif _is_header(commented, layout.columns):
        layout.header = commented
    data = rows[start:]

    def values(column: int) -> set[str]:
        return {cell_of(row, column) for row in data} - {""}

    named = [column for pattern in _NAMES for column in _find(layout, pattern) if values(column)]
    promised = [
        column
        for column in _find(layout, _PROMISE)
        if not values(column) or any(word_length(cell) or resembles_word(cell) for cell in values(column))
    ]
    typos = [column for column in _typo_columns(data) if names_sequences(layout.title(column))]
    layout.columns = sorted({*found, *promised, *typos} - set(named)) or layout.columns
    others = [column for column in range(max(map(len, data))) if column not in layout.columns]
    layout.lane = next(iter(_find(layout, re.compile("lanes?", re.I))), None)
    for column in others:
        kinds = {value.lower() for value in values(column)}
        told = _READ.fullmatch(layout.title(column)) and all(k in ("1", "2") or role_of(k) for k in kinds)
        if kinds and len(layout.columns) == 1 and (told or kinds <= {"i5", "i7"}):
            layout.read = column
    others = [column for column in others if column not in (layout.lane, layout.read) and values(column)]
    fallback = max(others, key=lambda column: len(values(column)), default=None)
    layout.name = next((column for column in named if column in others), fallback)
    return layout
