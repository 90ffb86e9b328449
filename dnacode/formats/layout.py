"""Infers from a table's first rows where its header is and what its columns hold."""

import dataclasses
import itertools
import re
import statistics
from collections.abc import Sequence

from .cells import TELLING_LENGTH, resembles_word, word_length
from .headers import FIXED_PART, FLOW_CELL, LANE, NAMES, PROMISE, READ, names_sequences, role_of

Row = list[str]


def cell_of(row: Row, column: int) -> str:
    """A cell of a row, without stray spaces and quotes; empty past the row's end."""
    return row[column].strip().strip("\"'").strip() if column < len(row) else ""


@dataclasses.dataclass
class Layout:
    #: The first row of data.
    start: int
    #: The columns that hold words.
    columns: list[int]
    #: The length of a typical word.
    length: int
    header: Row = dataclasses.field(default_factory=list)
    #: For each column, the heading over its header, where there are two rows of them.
    upper: Row = dataclasses.field(default_factory=list)
    name: int | None = None
    #: For columns of words that have a column of names to themselves, that column.
    own_names: dict[int, int] = dataclasses.field(default_factory=dict)
    lane: int | None = None
    flow_cell: int | None = None
    #: A column that tells i7 from i5, where both are in one.
    read: int | None = None

    def title(self, column: int) -> str:
        """The header of a column, or nothing."""
        return f"{cell_of(self.upper, column)} {cell_of(self.header, column)}".strip("#,; \t")


def _columns(rows: Sequence[Row]) -> list[list[str]]:
    """The cells of each column that are not empty."""
    return [[cell for row in rows if (cell := cell_of(row, at))] for at in range(max(map(len, rows)))]


def _word_columns(columns: Sequence[Row], shortest: int, share: float = 0.5) -> dict[int, list[int]]:
    """For each column that is over this share words, from its first on, their lengths."""
    found = {}
    for column, cells in enumerate(columns):
        lengths = [0 if cell != "TAG" == cell.upper() else word_length(cell) for cell in cells]
        if words := [length for length in lengths if length >= shortest]:
            below = cells[lengths.index(words[0]) :]
            if len(words) > share * len(below) or sum(map(resembles_word, below)) > share * len(below):
                found[column] = words
    return found


def _short_columns(columns: Sequence[Row]) -> dict[int, list[int]]:
    """The same for words so short that they need to stand alone, under a header, or among several."""
    return {
        column: words
        for column, words in _word_columns(columns, 1).items()
        if len(columns) == 1 or any(map(names_sequences, columns[column])) or len(set(columns[column])) > 5
    }


def _is_slip(column: int, layout: Layout, data: Sequence[Row]) -> bool:
    """Whether a column without a header holds only a few words that are missing from the others."""
    filled = [row for row in data if cell_of(row, column)]
    alone = not any(cell_of(row, other) for row in filled for other in layout.columns if other != column)
    return alone and 2 * len(filled) < len(data) and not layout.title(column)


def _typo_columns(columns: Sequence[Row]) -> dict[int, list[int]]:
    """The same for columns in which no cell need be a clean word."""
    found = {}
    for column, cells in enumerate(columns):
        typos = [len(cell) for cell in cells if len(cell) > 5 and resembles_word(cell, 0.8)]
        if typos and 2 * len(typos) >= len(cells):
            found[column] = typos
    return found


def _start(rows: Sequence[Row], found: dict[int, list[int]]) -> int:
    """The first row of data. A first word with a typo must not pass for a header."""

    def is_data(cell: str, length: float) -> bool:
        if (names_sequences(cell) and cell != "TAG") or (cell.isalpha() and len(cell) == 1 < length - 2):
            return False
        near = abs(len(cell) - length) <= 1 and resembles_word(cell, 0.5)
        return bool(word_length(cell)) or near or (len(cell) >= length - 2 and resembles_word(cell))

    lengths = {column: statistics.median(words) for column, words in found.items()}
    headers = [at for at, row in enumerate(rows) if _is_header(row, list(found))]
    for first, row in enumerate(rows):
        data = [is_data(cell_of(row, column), length) for column, length in lengths.items()]
        if not any(data) or first in headers:
            continue
        if above := [at for at in headers if at < first]:
            return above[-1] + 1
        if not (headers and any(map(FIXED_PART.search, row))):  # else an adapter above the table
            while first and _numbered_alike(rows[first - 1], row):
                first -= 1
            return first
    return len(rows)


def name_shape(text: str) -> str:
    """A name or a title with each number as 0."""
    return re.sub("[0-9]+", "0", text.strip())


def _numbered_alike(one: Row, two: Row) -> bool:
    """Whether two rows have names such as S1 and S2."""
    shapes = (map(name_shape, row) for row in (one, two))
    return len(one) == len(two) and any(a == b and "0" in a for a, b in zip(*shapes, strict=True))


def _is_header(row: Row, columns: Sequence[int]) -> bool:
    cells = [cell_of(row, column) for column in columns]
    return (
        sum(bool(cell.strip()) for cell in row) > 1
        and any(names_sequences(cell) and cell != "TAG" for cell in cells)
        and all(word_length(cell) < TELLING_LENGTH for cell in cells)
    )


def _align_header(rows: Sequence[Row], columns: Sequence[int]) -> None:
    """Move a header over its columns, where it has no cell for the row names, as R writes tables."""
    if len(rows) > 1 and len(rows[0]) + 1 == len(rows[1]):
        plain, moved = (
            sum(names_sequences(cell_of(header, column)) for column in columns)
            for header in (rows[0], ["", *rows[0]])
        )
        if moved > plain:
            rows[0].insert(0, "")


def _upper_header(above: Sequence[Row], columns: Sequence[int]) -> Row:
    """The row over the header, with each cell spread to the right, if it alone tells i7 from i5."""
    if len(above) < 2 or any(names_sequences(cell_of(above[-1], column)) for column in columns):
        return []
    upper: Row = []
    for column in range(max(columns) + 1):
        upper.append(cell_of(above[-2], column) or (upper[-1] if upper else ""))
    if {role_of(upper[column]) for column in columns} != {1, 2}:
        return []
    return [cell * (column in columns) for column, cell in enumerate(upper)]


def _find(layout: Layout, pattern: re.Pattern[str]) -> list[int]:
    return [column for column in range(len(layout.header)) if pattern.fullmatch(layout.title(column))]


def infer(rows: Sequence[Row], commented: Row, *, short: bool) -> Layout | None:
    """The layout, if the rows hold words. ``commented`` is the comment above them, perhaps a header.

    Words of under four letters count only if ``short`` and there are no longer ones, or under a
    header that promises words.
    """
    columns = _columns(rows)
    found = (
        _word_columns(columns, TELLING_LENGTH)
        or _typo_columns(columns)
        or (_short_columns(columns) if short else {})
        or _word_columns(columns, TELLING_LENGTH + 2, 0)  # so that the other cells are named as faults
    )
    _align_header(rows, list(found))
    start = _start(rows, found)
    if start == len(rows):
        return None
    if _is_header(commented, list(found)) and not (start and _is_header(rows[start - 1], list(found))):
        start = 0
    layout = Layout(start, list(found), int(statistics.median(next(iter(found.values())))))
    if start and any(cell_of(rows[start - 1], column) for column in found):
        layout.header = rows[start - 1]
        layout.upper = _upper_header(rows[:start], layout.columns)
    elif _is_header(commented, layout.columns):
        layout.header = commented
    data = rows[start:]

    def values(column: int) -> set[str]:
        return {cell_of(row, column) for row in data} - {""}

    named = [column for pattern in NAMES for column in _find(layout, pattern) if values(column)]
    promised = [
        column
        for column in _find(layout, PROMISE)
        if not values(column) or any(word_length(cell) or resembles_word(cell) for cell in values(column))
    ]
    below = _columns(data) + [[]] * len(columns)
    # A word in the last row of a column of names does not make it a column of words.
    mostly = [at for at in found if 2 * sum(map(resembles_word, below[at])) >= len(below[at])]
    doubtful = *_typo_columns(below), *_word_columns(below, TELLING_LENGTH + 2, 0.1)
    typos = [
        column
        for column in doubtful
        if names_sequences(layout.title(column))
        or all(
            len(cell) == layout.length and cell.isalpha() and resembles_word(cell) for cell in below[column]
        )
    ]
    layout.columns = sorted({*(mostly or found), *promised, *typos} - set(named)) or layout.columns
    layout.columns = [at for at in layout.columns if not _is_slip(at, layout, data)] or layout.columns
    others = [column for column in range(max(map(len, data))) if column not in layout.columns]
    layout.lane, layout.flow_cell = (next(iter(_find(layout, title)), None) for title in (LANE, FLOW_CELL))
    for column in others:
        kinds = {value.lower() for value in values(column)}
        told = READ.fullmatch(layout.title(column)) and all(k in ("1", "2") or role_of(k) for k in kinds)
        if kinds and len(layout.columns) == 1 and (told or kinds <= {"i5", "i7"}):
            layout.read = column
    others = [column for column in others if column not in (layout.lane, layout.read) and values(column)]
    fallback = max(others, key=lambda column: len(values(column)), default=None)
    layout.name = next((column for column in named if column in others), fallback)
    if not layout.title(layout.name or 0).lower().startswith("sample"):
        for before, column in itertools.pairwise(layout.columns):
            between = [at for at in named if before < at < column]
            if between and layout.name is not None and layout.name < before:
                layout.own_names[column] = between[0]
    return layout
