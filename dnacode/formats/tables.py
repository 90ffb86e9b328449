"""Reads lists, tables, sample sheets and kit files, a batch of rows at a time."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import FormatError, LimitError
from .cells import TELLING_LENGTH, Column, counted, resembles_word, word_length
from .found import Found
from .layout import FIXED_PART, Layout, Row, cell_of, infer, names_sequences, role_of
from .rows import Line, Sections, choose_separator, split
from .wordset import Labels

#: The lines, and the characters, from which a table's layout is inferred.
HEAD_LINES, HEAD_SIZE = 200, 1 << 16
BATCH = 1 << 13
MAX_COLUMNS = 1000
MAX_LANES = 64
#: The sections in a file, and the runs of HEAD_LINES lines in which no word is found.
MAX_SEARCHES = 250

_SETTINGS = re.compile(r"(.*[ _])?(header|reads|settings|resources|manifests)", re.I)


class _Table:
    """Gathers the rows of one table into columns."""

    def __init__(self, layout: Layout, origin: str, unit: str, width: int) -> None:
        self.layout, self.origin, self.unit, self.width = layout, origin, unit, width
        self.labels = Labels()
        self.columns = {column: Column(origin, self.labels) for column in layout.columns}
        self.lanes: list[str] = []
        self.reads: list[str] = []
        self.wordless: list[int] = []
        self._letters = re.compile(f"[ACGT]{{{min(max(layout.length, TELLING_LENGTH), 6)}}}", re.I)

    def _is_data(self, number: int, row: Row) -> bool:
        """Whether to keep a row of unusual shape. One that has a word out of its place is refused."""
        if row == self.layout.header:
            return False
        has_word = any(cell_of(row, column) for column in self.columns)
        for cell in row[self.width :] if has_word else row:
            if word_length(cell) >= self.layout.length - 1 > 0 if has_word else self._letters.search(cell):
                raise FormatError(
                    f"{self.origin}: {self.unit} {number}: {cell.strip()!r:.70} is outside the "
                    f"column{'s' * (len(self.columns) > 1)} of words; mend the line, or begin it with #"
                )
        if not has_word:
            self.wordless.append(number)
        return has_word

    def extend(self, batch: Sequence[tuple[int, Row]]) -> None:
        layout, width, first = self.layout, self.width, self.layout.columns[0]
        batch = [
            (number, row)
            for number, row in batch
            if (first < len(row) <= width and row[first].isalpha() and row != layout.header)
            or self._is_data(number, row)
        ]

        def cells(column: int | None) -> list[str]:
            return [] if column is None else [row[column] if column < len(row) else "" for _, row in batch]

        self.labels.extend(self.unit, [number for number, _ in batch], cells(layout.name))
        for number, column in self.columns.items():
            column.extend(cells(number))
        self.lanes += cells(layout.lane)
        self.reads += cells(layout.read)

    def lane_members(self) -> dict[str, NDArray[np.bool_]]:
        """A cell may name several lanes, as 1,2 or 1-4. An empty one is in every lane."""
        codes = {cell: code for code, cell in enumerate(dict.fromkeys(self.lanes))}
        lanes: dict[str, list[int]] = {}
        everywhere = []
        for cell, code in codes.items():
            text = re.sub(r"\b(lane|l)?\s*0*(\d+)(\.0+)?\b", r"\2", cell_of([cell], 0).lower())
            text = re.sub(
                r"\b(\d)\s*-\s*(\d)\b", lambda m: ",".join(map(str, range(int(m[1]), int(m[2]) + 1))), text
            )
            named = re.findall(r"[^,;+&|\s]+", text)
            if not named or text in ("all", "*"):
                everywhere.append(code)
            else:
                for lane in named:
                    lanes.setdefault(lane, []).append(code)
            if len(lanes) > MAX_LANES:
                raise LimitError(
                    f"{self.origin}: the lane column names more than the limit of {MAX_LANES} lanes"
                )
        rows = np.array([codes[cell] for cell in self.lanes])
        return {lane: np.isin(rows, members + everywhere) for lane, members in lanes.items()}

    def read_numbers(self) -> NDArray[np.uint8] | None:
        """For each row, 1 for i7 or 2 for i5."""
        roles = {
            cell: {"1": 1, "2": 2}.get(cell_of([cell], 0)) or role_of(cell_of([cell], 0))
            for cell in set(self.reads)
        }
        reads = np.array([roles[cell] for cell in self.reads], np.uint8)
        if not reads.all():
            row = int(reads.argmin())
            raise FormatError(
                f"{self.origin}: {self.labels[row][1]}: {self.reads[row]!r:.60} is neither i7 nor i5"
            )
        return reads if self.reads else None


def _head(lines: Iterator[Line]) -> list[Line]:
    head, size = [], 0
    for line in lines:
        head.append(line)
        size += len(line[1])
        if len(head) == HEAD_LINES or (size > HEAD_SIZE and len(head) > 2):
            break
    return head


class TableReader:
    """Finds the columns of words in the text of a file, or of each sheet of a workbook."""

    def __init__(self, origin: str, notes: list[str]) -> None:
        self.origin, self.notes = origin, notes
        self.found: list[Found] = []
        self._searches = 0

    def read(self, lines: Iterable[Line], unit: str = "line", sheet: str = "") -> None:
        sections = Sections(lines)
        for name, section in sections:
            self._section(section, sections.comments, unit, (sheet, name))
        if sections.hidden:
            self.notes.append(
                f"left out {counted(sections.hidden, 'comment')} with a word, "
                f"from {unit} {sections.first_hidden} on"
            )

    def _section(
        self, lines: Iterator[Line], comments: dict[int, str], unit: str, place: tuple[str, str]
    ) -> None:
        skipped = 0
        while head := _head(lines):
            self._searches += 1
            if self._searches > MAX_SEARCHES:
                raise LimitError(
                    f"{self.origin}: {unit} {head[0][0]}: gave up looking for words, at the limit of "
                    f"{MAX_SEARCHES} sections or {MAX_SEARCHES * HEAD_LINES:,} lines with none"
                )
            separator = choose_separator([(number, text[: HEAD_SIZE // 4]) for number, text in head])
            numbered = list(split(head, separator))
            rows = [row for _, row in numbered]
            if all(resembles_word(cell) or not cell.strip() for cell in rows[0]) and len(rows) == 1 < len(
                rows[0]
            ):
                more = _head(lines)
                lines = itertools.chain(more, lines)
                if not more:  # a list written along one line
                    labels = Labels().extend(f"{unit} {head[0][0]}, word", range(1, len(rows[0]) + 1))
                    self.found.append(Found(Column(self.origin, labels), table=place))
                    self.found[-1].column.extend(rows[0])
                    return
            if max(map(len, rows)) > 16 * MAX_COLUMNS:
                raise LimitError(f"{self.origin}: a table may have {16 * MAX_COLUMNS:,} columns")
            comment = [(0, comments[number]) for number, _ in head if number in comments][:1]
            commented = [cell for _, row in split(comment, separator) for cell in row]
            if layout := infer(rows, commented, short=not place[1] and not skipped):
                break
            skipped += len(head)
        else:
            return
        setting = bool(_SETTINGS.fullmatch(place[1]))
        if not setting:
            self._note_title(layout, [number for number, _ in numbered], rows, skipped, unit)
        if len(self.found) + len(layout.columns) > MAX_COLUMNS:
            raise LimitError(f"{self.origin}: a file may have {MAX_COLUMNS:,} columns of words")
        data = rows[layout.start :]
        width = max(len(layout.header), sorted(map(len, data))[len(data) // 2], layout.columns[-1] + 1)
        table = _Table(layout, self.origin, unit, width)
        if setting:
            return self._settings(table, numbered[layout.start :], place)
        start = numbered[layout.start][0]
        stream = split(itertools.chain((line for line in head if line[0] >= start), lines), separator)
        while batch := list(itertools.islice(stream, max(8 * BATCH // max(width, 8), 1))):
            table.extend(batch)
        self._keep(table, place)

    def _settings(self, table: _Table, rows: Sequence[tuple[int, Row]], place: tuple[str, str]) -> None:
        """A section of settings gives words only to a file that has no others."""
        table.labels.extend(table.unit, [number for number, _ in rows])
        for number, column in table.columns.items():
            column.extend([cell_of(row, number) for _, row in rows])
            self.found.append(Found(column, "", number + 1, place, setting=True))

    def _note_title(
        self, layout: Layout, numbers: list[int], rows: list[Row], skipped: int, unit: str
    ) -> None:
        has_header = bool(layout.start) and layout.header is rows[layout.start - 1]
        if title := skipped + layout.start - has_header:
            below = numbers[layout.start - has_header]
            self.notes.append(f"took {counted(title, 'line')} above {unit} {below} as a title")
        if has_header and not any(names_sequences(layout.title(column)) for column in layout.columns):
            self.notes.append(f"took {unit} {numbers[layout.start - 1]} as a header")

    def _keep(self, table: _Table, place: tuple[str, str]) -> None:
        layout = table.layout
        if table.wordless:
            rows = counted(len(table.wordless), "row")
            self.notes.append(f"found no word in {rows}, from {table.unit} {table.wordless[0]} on")
        titles = [layout.title(column) for column in table.columns]
        in_grid = len(titles) > 2 and all(title.isdigit() for title in titles)
        names = table.labels.names() if 0 < table.labels.size <= 4 and layout.name is not None else [""]
        setting = all(FIXED_PART.search(name) for name in names)
        lanes, reads = table.lane_members(), table.read_numbers()
        for title, (number, column) in zip(titles, table.columns.items(), strict=True):
            shown = f"{title} (column {number + 1})" if title and titles.count(title) > 1 else title
            number = number + 1 if table.width > 1 else 0
            self.found.append(Found(column, shown, number, place, lanes, reads, setting, in_grid))
