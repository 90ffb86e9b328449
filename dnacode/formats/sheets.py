"""Finds the tables in lists, sample sheets, kit files and the sheets of a workbook."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

from ..errors import FormatError, LimitError
from .cells import TELLING_LENGTH, Column, counted, resembles_word, word_length
from .found import Found
from .headers import FIXED_PART, names_sequences
from .layout import Layout, Row, infer, name_shape
from .rows import Line, Sections, choose_separator, has_word, split
from .tables import Table
from .wordset import Labels

#: The lines, and the characters, from which a table's layout is inferred.
HEAD_LINES, HEAD_SIZE = 200, 1 << 16
BATCH_CELLS = 1 << 10
MAX_COLUMNS = 1000
#: The tables in a file, with each run of HEAD_LINES lines that has no word counted as one.
MAX_TABLES = 250
#: A section of settings may name so many adapters. With more, it is a table like any other.
MAX_ADAPTERS = 16

_SETTINGS = re.compile(r"(.*[ _])?(header|reads|settings|resources|manifests)", re.I)
_TITLE = re.compile(r"\W*(plate|set|kit|pool|table|round|panel)\b[^\t,;]*[\t,; ]*", re.I)


def _head(lines: Iterator[Line]) -> list[Line]:
    head, size = [], 0
    for line in lines:
        head.append(line)
        size += len(line[1])
        if len(head) == HEAD_LINES or (size > HEAD_SIZE and len(head) > 2):
            break
    return head


def _is_heading(text: str) -> bool:
    return bool(names_sequences(text) or _TITLE.fullmatch(text)) and not has_word(text)


def _lies_across(layout: Layout, rows: Sequence[Row]) -> bool:
    """Whether a table is one row of words under a row of their names."""
    titles = [layout.title(column) for column in layout.columns]
    are_names = len(set(map(name_shape, titles))) == 1 or not any(map(names_sequences, titles))
    all_words = all(resembles_word(cell, 0.5) or not cell.strip() for cell in rows[-1][1:])
    return len(rows) == 2 and layout.start == 1 and len(titles) > 2 and are_names and all_words


def _stacked(lines: Iterator[Line]) -> Iterator[Iterator[Line]]:
    """Cuts a section where words are followed by a title or by another header.

    That takes an empty line, or a title like the first, such as "i5 indexes" after "i7 indexes".
    """
    begun = list(itertools.islice(lines, 1))

    def table(first: Line) -> Iterator[Line]:
        yield first
        last, above, has_words = first[0], {first[1]}, has_word(first[1])
        title = "" if has_words else name_shape(first[1])
        start = title.partition("0")[0]
        for line in lines:
            number, text = line
            if not has_words:
                above.add(text if len(above) < HEAD_LINES else "")
                has_words = len(above) > HEAD_LINES or has_word(text)
            elif (number > last + 1 or (start and text.startswith(start))) and text not in above:
                signs = (number > last + 1) + (name_shape(text) == title)
                if signs and not has_word(text) and (signs == 2 or _is_heading(text)):
                    begun.append(line)
                    return
            last = number
            yield line

    while begun:
        yield table(begun.pop())


class TableReader:
    """Finds the columns of words in the text of a file, or of each sheet of a workbook."""

    def __init__(self, origin: str, notes: list[str]) -> None:
        self.origin, self.notes = origin, notes
        self.found: list[Found] = []
        self._tables = 0

    def read(self, lines: Iterable[Line], unit: str = "line", sheet: str = "") -> None:
        sections = Sections(lines)
        for section, within in sections:
            if _SETTINGS.fullmatch(section):
                head = _head(within)
                if len(head) < HEAD_LINES and sum(has_word(text) for _, text in head) <= MAX_ADAPTERS:
                    self._count(f"{unit} {head[0][0]}")
                    continue
                within = itertools.chain(head, within)
            tables = [
                self._table(part, sections.comments, unit, not section + sheet) for part in _stacked(within)
            ]
            filled = [(title, found) for title, found in tables if found]
            if filled and not tables[-1][1]:
                self.notes.append(f"found no word under {tables[-1][0]!r:.60}")
            headers = [found.header for _, columns in filled for found in columns]
            told_apart = all(headers) and len(set(headers)) == len(headers)
            for place, (title, columns) in enumerate(filled, 1):
                title = title or f"table {place}" * (not told_apart)
                for found in columns:
                    found.table = sheet, section, title * (len(filled) > 1)
                self.found += columns
            if len(self.found) > MAX_COLUMNS:
                raise LimitError(f"{self.origin}: a file may have {MAX_COLUMNS:,} columns of words")
        if sections.hidden:
            comments = counted(sections.hidden, "comment")
            self.notes.append(f"left out {comments} with a word, from {unit} {sections.first_hidden} on")

    def _count(self, place: str) -> None:
        self._tables += 1
        if self._tables > MAX_TABLES:
            raise LimitError(
                f"{self.origin}: {place}: gave up looking for words, at the limit of "
                f"{MAX_TABLES} tables or {MAX_TABLES * HEAD_LINES:,} lines with no word"
            )

    def _table(
        self, lines: Iterator[Line], comments: dict[int, str], unit: str, short: bool
    ) -> tuple[str, list[Found]]:
        """The title of one table, and its columns of words."""
        skipped, title = 0, ""
        while head := _head(lines):
            self._count(f"{unit} {head[0][0]}")
            title = title or head[0][1].strip(" \t,;:\"'")[:60]
            if skipped and not any(has_word(text) for _, text in head):
                skipped += len(head)
                continue
            separator = choose_separator([(number, text[: HEAD_SIZE // 4]) for number, text in head])
            numbers, rows = zip(*split(head, separator), strict=True)
            if len(head) == 1 < len(rows[0]) and all(resembles_word(c) or not c.strip() for c in rows[0]):
                return "", [self._along_a_line(rows[0], f"{unit} {numbers[0]}, word")]
            if max(map(len, rows)) > MAX_COLUMNS:
                raise LimitError(
                    f"{self.origin}: {unit} {numbers[0]}: a table may have {MAX_COLUMNS:,} columns"
                )
            comment = [(0, comments[number]) for number in numbers if number in comments][:1]
            commented = [cell for _, row in split(comment, separator) for cell in row]
            if layout := infer(rows, commented, short=short and not skipped):
                self._check_above(layout, numbers, rows, unit)
                if _lies_across(layout, rows):
                    return "", [self._along_a_line(rows[1], f"{unit} {numbers[1]}, word", layout)]
                title *= self._note_title(layout, numbers, rows, skipped, unit)
                data = (line for line in head if line[0] >= numbers[layout.start])
                return title, self._rows(layout, rows, split(itertools.chain(data, lines), separator), unit)
            skipped += len(head)
        return title, []

    def _along_a_line(self, cells: Row, unit: str, layout: Layout | None = None) -> Found:
        first = 1 if layout and not resembles_word(cells[0], 0.5) else 0
        names = [layout.title(at) for at in range(first, len(cells))] if layout else []
        column = Column(self.origin, Labels().extend(unit, range(1, len(cells) - first + 1), names))
        column.extend(cells[first:])
        return Found(column)

    def _check_above(self, layout: Layout, numbers: Sequence[int], rows: Sequence[Row], unit: str) -> None:
        """Refuse a title or a header that holds what may be one of the words."""
        for number, row in zip(numbers, rows[: layout.start], strict=False):
            if not any(map(FIXED_PART.search, row)):
                for part in re.split(r"[\s,;:()]+", " ".join(row)):
                    if word_length(part) == layout.length > TELLING_LENGTH:
                        raise FormatError(
                            f"{self.origin}: {unit} {number}: {part!r:.70} is outside the column of words; "
                            "mend the line, or begin it with #"
                        )

    def _note_title(
        self, layout: Layout, numbers: Sequence[int], rows: Sequence[Row], skipped: int, unit: str
    ) -> bool:
        """Say what was passed over above the words, and whether there is a title."""
        has_header = bool(layout.start) and layout.header is rows[layout.start - 1]
        top = layout.start - has_header
        if skipped + top:
            self.notes.append(f"took {counted(skipped + top, 'line')} above {unit} {numbers[top]} as a title")
        if has_header and not any(names_sequences(layout.title(column)) for column in layout.columns):
            self.notes.append(f"took {unit} {numbers[top]} as a header")
        return bool(skipped + top)

    def _rows(
        self, layout: Layout, head: Sequence[Row], rows: Iterator[tuple[int, Row]], unit: str
    ) -> list[Found]:
        widths = sorted(map(len, head[layout.start :]))
        table = Table(
            layout,
            self.origin,
            unit,
            max(len(layout.header), widths[len(widths) // 2], layout.columns[-1] + 1),
            self.notes,
        )
        while batch := list(itertools.islice(rows, max(BATCH_CELLS // table.width, 256))):
            table.extend(batch)
        return table.found()
