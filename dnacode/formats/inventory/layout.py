"""Finds the tables of a grid: where each starts, which row is its header, and which rows are remarks."""

import re
import statistics
from collections.abc import Iterator, Sequence

import numpy as np

from dnacode._runtime.wording import counted
from dnacode.errors import LimitError
from dnacode.formats import headers
from dnacode.formats.cells.grid import Format, Grid
from dnacode.formats.cells.lines import Index, Mask
from dnacode.formats.sequences import (
    SHORTEST_MENTION,
    SHORTEST_SEQUENCE,
    UNDECIDED,
    bare,
    is_error,
    is_mistyped,
    is_placeholder,
    resembles_word,
    word_length,
)

from .kinds import Kind, Kinds
from .table import Table

MAX_TABLES = 250
#: Each row that has no sequence is looked at by itself, so there is a limit to them.
MAX_ROWS_WITHOUT_SEQUENCE = 200_000
#: The header is sought among so many rows on each side of the first sequence.
HEAD_ROWS = 200

Row = list[str]
_HEADING = re.compile(r"\W*(plate|set|kit|pool|lane|run|table|round|panel)\b.*", re.IGNORECASE)
#: What stands in a barcode's place, and is no header: a word for "not yet", or the name of an index.
_STAND_IN = re.compile(rf"(?i:{UNDECIDED.pattern}|missing|empty|xxx+)|[A-Z]{{1,4}}[-_]?[0-9]{{3,}}")
_FOOTNOTE = re.compile(r"\*.*|(notes?|total|nb)\b.*|.* .*[.:]|(\S+ ){4,}\S+", re.IGNORECASE)


def _filled(row: Row) -> Row:
    return [cell for cell in row if bare(cell)]


def _text(row: Row) -> str:
    return " ".join(_filled(row))


def _are_numbered_alike(one: Row, two: Row) -> bool:
    """Whether two rows have names such as S1 and S2 in one column."""
    shapes = zip(map(headers.name_shape, one), map(headers.name_shape, two), strict=True)
    return any(first == second and "0" in first for first, second in shapes)


def _follows_gap(grid: Grid, row: int) -> bool:
    return row > 0 and bool(grid.numbers[row] > grid.numbers[row - 1] + 1)


def _starts_table(grid: Grid, row: int, top: list[Row], last_data: Row) -> bool:
    """Whether a row with no sequence starts a new table. ``top`` has the rows above the current data."""
    cells = grid.row(row)
    text = _text(cells)
    if cells in top or _are_numbered_alike(cells, last_data):
        return False
    is_like_title = bool(top) and headers.name_shape(text) == headers.name_shape(_text(top[0]))
    is_heading = headers.names_sequences(text) or (
        len(_filled(cells)) == 1 and bool(_HEADING.fullmatch(text))
    )
    is_above_header = len(top) > 1 and row + 1 < grid.size and grid.row(row + 1) == top[-1]
    is_header = len(_filled(cells)) > 1 and any(map(headers.promises_sequences, cells))
    signs = [_follows_gap(grid, row), is_like_title, is_heading, is_above_header, is_header]
    return signs.count(True) >= 2


def _stacked_parts(grid: Grid, holds_sequence: Mask) -> Iterator[range]:
    """Cuts a grid where sequences are followed by a title or by another header."""
    others = np.flatnonzero(~holds_sequence)
    if len(others) > MAX_ROWS_WITHOUT_SEQUENCE:
        raise LimitError(
            f"{grid.origin}: a table may have {MAX_ROWS_WITHOUT_SEQUENCE:,} rows with no sequence"
        )
    start, top, last_data = 0, list[Row](), None
    for row in others.tolist():
        if row > start and holds_sequence[row - 1]:
            last_data = grid.row(row - 1)
        if last_data is None:
            top = [*top[:HEAD_ROWS], grid.row(row)]
        elif _starts_table(grid, row, top, last_data):
            yield range(start, row)
            start, top, last_data = row, [grid.row(row)], None
    yield range(start, grid.size)


class _Head:
    """The rows around a table's first sequence, from which its header is told."""

    def __init__(self, grid: Grid, kinds: Kinds, part: range, first_sequence: int) -> None:
        self.grid = grid
        self.rows = range(
            max(part.start, first_sequence - HEAD_ROWS), min(part.stop, first_sequence + HEAD_ROWS)
        )
        self.cells = {row: grid.row(row) for row in self.rows}
        below = kinds[:, first_sequence : self.rows.stop]
        counts = np.count_nonzero(below >= Kind.MISTYPED, axis=1)
        is_common = 2 * counts > counts.max()
        #: For each column of sequences, the length of a typical one.
        self.lengths = {
            column: self._typical_length(kinds, column) for column in np.flatnonzero(is_common).tolist()
        }

    def _typical_length(self, kinds: Kinds, column: int) -> float:
        cells = [self.cells[row][column] for row in self.rows if kinds[column, row] >= Kind.MISTYPED]
        return statistics.median(word_length(cell) or len(cell) for cell in cells)

    def header_score(self, cells: Row) -> int:
        """How many signs there are that a row is the header; 0 if it cannot be."""
        above_sequences = [bare(cells[column]) for column in self.lengths if column < len(cells)]
        if not any(map(headers.names_sequences, above_sequences)):
            return 0
        if any(word_length(cell) >= SHORTEST_SEQUENCE for cell in above_sequences):
            return 0
        known = [
            cell for cell in cells if headers.name_rank(cell) is not None or headers.promises_sequences(cell)
        ]
        return len(known) + sum(map(headers.names_sequences, above_sequences))

    def is_data(self, row: int) -> bool:
        """Whether a row has a sequence in its place. A first word with a typo must not pass for a header."""
        for column, length in self.lengths.items():
            cell = bare(self.cells[row][column])
            is_column_letter = cell.isalpha() and len(cell) == 1 < length - 2
            if headers.names_sequences(cell) or is_column_letter:
                continue
            has_length = abs(len(cell) - length) <= 1 and resembles_word(cell, 0.5)
            is_like_word = len(cell) >= length - 2 and resembles_word(cell)
            if word_length(cell) or is_error(cell) or has_length or is_like_word:
                return True
        return False

    def find(self) -> tuple[int | None, int]:
        """The row of the header, if there is one, and the first row of data."""
        scores = {
            row: score
            for row, cells in self.cells.items()
            if len(_filled(cells)) > 1 and (score := self.header_score(cells))
        }
        for first in self.rows:
            if first in scores or not self.is_data(first):
                continue
            above = [row for row in scores if row < first]
            if above:
                header = max(reversed(above), key=scores.__getitem__)
                return header, header + 1
            if not (scores and self._stands_above_table(first)):
                return self._find_without_signs(first)
        return None, self.rows.start

    def _stands_above_table(self, row: int) -> bool:
        """Whether a row somewhere above a header is a setting, an adapter, or a title such as ATAC."""
        cells = self.cells[row]
        if not any(word_length(cell) or is_mistyped(cell) or is_error(cell) for cell in cells):
            return True
        is_short = 0 < max(map(word_length, cells)) < SHORTEST_MENTION
        return is_short or any(map(headers.says_fixed_part, cells))

    def _find_without_signs(self, first: int) -> tuple[int | None, int]:
        while first > self.rows.start and self._is_data_without_word(first - 1, first):
            first -= 1
        if first > self.rows.start and any(bare(self.cells[first - 1][column]) for column in self.lengths):
            return first - 1, first
        return None, first

    def _is_data_without_word(self, row: int, next_row: int) -> bool:
        cells = [self.cells[row][column] for column in self.lengths]
        if all(cell and (is_placeholder(cell) or _STAND_IN.fullmatch(cell)) for cell in cells):
            return True
        are_plate_columns = len(cells) > 2 and all(cell.isdigit() for cell in cells)
        return not are_plate_columns and _are_numbered_alike(self.cells[row], self.cells[next_row])

    def align_top_row(self) -> None:
        """Move the top row over its columns, if it has no cell for the row names, as R writes tables."""
        top = self.cells[self.rows.start]
        second = self.rows.start + 1
        if second in self.rows and self.is_data(second) and self.cells[second][-1] and not top[-1]:
            moved = ["", *top[:-1]]
            if sum(map(headers.names_sequences, (moved[at] for at in self.lengths))) > sum(
                map(headers.names_sequences, (top[at] for at in self.lengths))
            ):
                self.cells[self.rows.start] = moved

    def with_upper_row(self, header: int) -> Row:
        """The header, joined with the row over it if that alone tells i7 from i5."""
        lower = self.cells[header]
        if header == self.rows.start or any(headers.index_number(lower[column]) for column in self.lengths):
            return lower
        upper = list(self.cells[header - 1])
        for column in range(1, len(upper)):  # a merged cell has its text in its first column
            upper[column] = upper[column] or upper[column - 1]
        if {headers.index_number(upper[column]) for column in self.lengths} != {1, 2}:
            return lower
        return [
            f"{upper[at]} {cell}".strip() if at in self.lengths else cell for at, cell in enumerate(lower)
        ]


def _is_remark(grid: Grid, row: int, first_data: Row, last_sequence: int) -> bool:
    """Whether a row with no sequence is a footnote or a subheading, and not a sample without its barcode."""
    cells = grid.row(row)
    filled = _filled(cells)
    if len(filled) != 1 or _are_numbered_alike(cells, first_data) or is_error(filled[0]):
        return False
    text = filled[0]
    if text.startswith(("# ", "##", "//")):
        return True
    if resembles_word(text, 0.5) and " " in text and text.isupper():
        return False
    if row > last_sequence and " " in text and _follows_gap(grid, row):
        return True
    return len(_filled(first_data)) > 1 and bool(_HEADING.fullmatch(text) or _FOOTNOTE.fullmatch(text))


def _is_lower_header(cells: Row, first_data: Row, columns: Sequence[int]) -> bool:
    """Whether a row between the header and the first sequence carries the header on, as with "5' to 3'"."""
    names = [at for at, cell in enumerate(first_data) if cell and at not in columns]
    has_text = any(not is_placeholder(cells[at]) and not is_error(cells[at]) for at in columns)
    return has_text and bool(names) and not any(cells[at] for at in names)


def _data_rows(table: Table, head: _Head, part: range, holds_sequence: Mask, top: list[Row]) -> Index:
    """The rows of a part, without repeated headers and remarks."""
    grid = table.grid
    with_sequence = part.start + np.flatnonzero(holds_sequence[part.start : part.stop])
    if len(with_sequence) in (0, len(part)):
        return np.arange(part.start, part.stop)
    first, last = int(with_sequence[0]), int(with_sequence[-1])
    first_data = grid.row(first)
    repeats, remarks = [], []
    for row in np.setdiff1d(part, with_sequence, assume_unique=True).tolist():
        cells = grid.row(row)
        if cells in top or (
            row < first and not head.is_data(row) and _is_lower_header(cells, first_data, list(head.lengths))
        ):
            repeats.append(row)
        elif _is_remark(grid, row, first_data, last):
            remarks.append(row)
    if remarks:
        table.notes.append(
            f"found no word in {counted(len(remarks), 'row')}, from {grid.place(remarks[0])} on"
        )
    return np.setdiff1d(part, repeats + remarks, assume_unique=True)


def _table_with_sequences(grid: Grid, kinds: Kinds, part: range, holds_sequence: Mask, above: Row) -> Table:
    """``above`` is the header of the table above, which holds on under a mere title."""
    head = _Head(grid, kinds, part, part.start + int(holds_sequence[part.start : part.stop].argmax()))
    head.align_top_row()
    header_row, start = head.find()
    header = [] if header_row is None else head.with_upper_row(header_row)
    commented = max(reversed(grid.comments_above), key=head.header_score, default=[])
    is_commented_header = len(_filled(commented)) > 1 and len(commented) <= len(grid.columns) + 1
    if part.start == 0 and is_commented_header and head.header_score(commented) > head.header_score(header):
        if len(_filled(header)) > 1 or start == 0:
            header_row, start = None, 0
        header = commented
    elif len(_filled(header)) < 2 and len(_filled(above)) > 1 and head.header_score(above):
        header_row, header = None, above
    table = Table(grid, kinds, np.zeros(0, np.intp), header)
    top_of_table = start if header_row is None else header_row
    if top_of_table > part.start:
        table.title = _text(grid.row(part.start)).strip(" :")[:60]
        lines = counted(top_of_table - part.start, "line")
        table.notes.append(f"took {lines} above {grid.place(top_of_table)} as a title")
    if header_row is not None and not head.header_score(header):
        table.notes.append(f"took {grid.place(header_row)} as a header")
    top = [grid.row(row) for row in range(max(part.start, start - HEAD_ROWS), start)]
    table.rows = _data_rows(table, head, range(start, part.stop), holds_sequence, top)
    return table


def _table_without_sequences(grid: Grid, kinds: Kinds, part: range) -> Table | None:
    """A table whose header calls for barcodes, though it has none."""
    for row in part[: min(HEAD_ROWS, len(part) - 1)]:
        cells = grid.row(row)
        if any(map(headers.promises_sequences, cells)):
            title = _text(grid.row(part.start))[:60] if row > part.start else ""
            return Table(grid, kinds, np.arange(row + 1, part.stop), cells, title)
    return None


def find_tables(grid: Grid, kinds: Kinds) -> list[Table]:
    """The tables of a grid that hold sequences, or whose headers say that they should."""
    if grid.format in (Format.WORD_LIST, Format.RECORDS):
        return [Table(grid, kinds, np.arange(grid.size), grid.header)]
    holds_sequence: Mask = np.asarray(np.any(kinds >= Kind.MISTYPED, axis=0))
    parts = _stacked_parts(grid, holds_sequence) if holds_sequence.any() else [range(grid.size)]
    tables: list[Table] = []
    for part in parts:
        if holds_sequence[part.start : part.stop].any():
            above = tables[-1].header if tables else []
            tables.append(_table_with_sequences(grid, kinds, part, holds_sequence, above))
        elif table := _table_without_sequences(grid, kinds, part):
            tables.append(table)
        elif tables:
            tables[-1].notes.append(f"found no word under {_text(grid.row(part.start))!r:.60}")
        if len(tables) > MAX_TABLES:
            raise LimitError(f"{grid.origin}: {grid.place(part.start)}: a file may have {MAX_TABLES} tables")
    _title_tables(tables)
    return tables


def _title_tables(tables: list[Table]) -> None:
    """A title is needed only to tell a grid's tables apart, and not where their headers do."""
    are_headers_different = len({tuple(table.header) for table in tables}) == len(tables)
    for number, table in enumerate(tables, 1):
        if len(tables) == 1:
            table.title = ""
        elif not table.title and not are_headers_different:
            table.title = f"table {number}"
