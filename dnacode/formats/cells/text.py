"""Reads lists, delimited tables and files with [sections]."""

import re
import string
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dnacode.errors import LimitError
from dnacode.formats import headers
from dnacode.formats.remarks import Unjudged
from dnacode.formats.sequences import (
    MENTION,
    SHORTEST_MENTION,
    SPREADSHEET_ERROR,
    has_sequence,
    resembles_word,
)

from . import separators
from .grid import Document, Format, Grid
from .lines import DNA_LETTERS, Index, Lines, Mask, byte_class
from .separators import CSV_SEPARATORS, WHOLE_LINE, Line
from .source import Source

#: The lines, and the characters of each, from which the separator is chosen.
HEAD_LINES, HEAD_LINE_LENGTH = 200, 1 << 14
#: A file that starts with so many lines and no sequence is given up.
MAX_LINES_WITHOUT_SEQUENCE = 50_000
#: The comments that are kept as text: those above a table, and those that may be rows.
COMMENTS_KEPT = 100

_SECTION = re.compile(r"""[\s"']*+\[([^\[\]]{1,200})\]["']?(\s*+|\s*+[,;].*|\t.*)""", re.DOTALL)
_ERROR_AT_LINE_START = re.compile(f"\n[ \u00a0]*+(?:{SPREADSHEET_ERROR.pattern})")
#: In a name such as "# 1" or "# No. 12a", and not in a date.
_SPACE_BEFORE_NUMBER = re.compile(r"^#\s+(?=(?i:n[or]\.? ?)?[0-9]{1,6}(?![0-9]|[-/.][0-9]+[-/.]))")
_SHORT_WORDS = re.compile(r"(?<![A-Za-z])[ACGT]+(?![A-Za-z])")
#: As spreadsheets fill an empty row. The last two bytes are a no-break space.
_PADDING = byte_class(b" \t,;\"'\xc2\xa0")
_INDENT = byte_class(b" \xc2\xa0")
_RULING = byte_class(b"-=_|:+ \t,;")
_NAME_START = byte_class((string.ascii_letters + string.digits).encode())


def section_name(text: str) -> str | None:
    """The name in a line such as ``[Data],,,``, or None for any other line."""
    match = _SECTION.fullmatch(text)
    if match is None or MENTION.search(text):
        return None
    return match[1].strip()


class _DataLines(NamedTuple):
    """Lines that hold data, and the number of each."""

    numbers: Index
    text: str

    def lines(self) -> list[Line]:
        return list(zip(self.numbers.tolist(), self.text.split("\n"), strict=True))


class _Section:
    """Gathers the lines of one section into a grid. They wait until the separator is known."""

    def __init__(self, document: Document, name: str) -> None:
        self._document = document
        self._grid = Grid(document.origin, Format.TEXT, "line", section=name)
        self._separator: str | None = None
        self._waiting: list[_DataLines] = []
        self._head: list[Line] = []
        self._first_sequence: int | None = None
        self.comments_above: list[str] = []

    @property
    def is_empty(self) -> bool:
        return not self._head

    def add(self, block: _DataLines) -> None:
        self._waiting.append(block)
        if self._separator is None:
            self._look_for_sequences(block)
        may_end_within_quotes = block.text.count('"') % 2 == 1 and len(self._waiting) == 1
        if self._separator is not None and not may_end_within_quotes:
            self._split_waiting(self._separator)

    def _look_for_sequences(self, block: _DataLines) -> None:
        for number, text in block.lines():
            self._head.append((number, text[:HEAD_LINE_LENGTH]))
            if self._first_sequence is None and has_sequence(text):
                self._first_sequence = len(self._head) - 1
            if self._first_sequence is not None:
                if len(self._head) >= self._first_sequence + HEAD_LINES:
                    self._choose_separator()
                    return
            elif len(self._head) > MAX_LINES_WITHOUT_SEQUENCE:
                if not any(_SHORT_WORDS.search(text) for _, text in self._head[:HEAD_LINES]):
                    raise LimitError(
                        f"{self._grid.origin}: line {number}: gave up looking for words, at the limit of "
                        f"{MAX_LINES_WITHOUT_SEQUENCE:,} lines with none"
                    )
                self._choose_separator()
                return

    def _choose_separator(self) -> str:
        first = self._first_sequence or 0
        self._separator = separators.choose_separator(
            self._head[max(first - HEAD_LINES, 0) : first + HEAD_LINES]
        )
        return self._separator

    def _split_waiting(self, separator: str) -> None:
        if not self._waiting:
            return
        numbers = np.concatenate([block.numbers for block in self._waiting])
        block = _DataLines(numbers, "\n".join(block.text for block in self._waiting))
        self._waiting = []
        if columns := _regular_columns(block.text, separator):
            self._grid.append_columns(numbers, columns)
        else:
            self._grid.append_rows(separators.split(block.lines(), separator))

    def finish(self) -> None:
        if self.is_empty:
            return
        separator = self._choose_separator() if self._separator is None else self._separator
        if len(self._head) == 1 and self._add_words_along_a_line(separator):
            return
        self._split_waiting(separator)
        comments = [(0, comment.lstrip("#/ ")) for comment in self.comments_above]
        self._grid.comments_above = [row for _, row in separators.split(comments, separator)]
        self._document.add(self._grid)

    def _add_words_along_a_line(self, separator: str) -> bool:
        """If the only line is a list of words, add it as one. It may be longer than a table is wide."""
        ((number, cells),) = separators.split(self._waiting[0].lines(), separator)
        words = [cell.strip() for cell in cells if cell.strip()]
        if len(words) < 2 or not all(map(resembles_word, words)):
            return False
        grid = self._document.add_word_list(f"line {number}, word")
        grid.section = self._grid.section
        grid.append_rows((place, ("", word)) for place, word in enumerate(words, 1))
        return True


def _regular_columns(text: str, separator: str) -> list[str] | None:
    """The text of each column, if every line has as many cells and none needs quotes or spaces removed."""
    if separator != WHOLE_LINE and separator not in CSV_SEPARATORS:
        return None
    if not text.isascii() or '"' in text or (separator != "\t" and "\t" in text):
        return None
    cells_as_lines = text.replace(separator, "\n") if separator else text
    if " " in text and re.search(r"(?m)^ | $", cells_as_lines):
        return None
    if separator == WHOLE_LINE:
        return [text]
    lines = Lines(text)
    counts = lines.count(lines.data == ord(separator))
    if counts.min() != counts.max():
        return None
    width = int(counts[0]) + 1
    cells = cells_as_lines.split("\n")
    columns = ["\n".join(cells[column::width]) for column in range(width)]
    while len(columns) > 1 and not columns[-1].strip("\n"):
        columns.pop()
    return columns


class _TextReader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._section = _Section(document, "")
        self._comments_with_sequences = 0
        self._first_such_comment = 0

    def add(self, first_number: int, text: str) -> None:
        """Take whole lines, of which the first has this number."""
        lines = Lines(text)
        numbers = first_number + np.arange(len(lines))
        if lines.start_with(_NAME_START).all():  # as in nearly every block of a long file
            self._section.add(_DataLines(numbers, text))
            return
        comments = _comments(lines, text)
        if first_number == 1 and not comments.all():
            comments[list(_headers_under_title(lines, comments))] = False
        self._record_comments(lines, numbers, comments)
        if comments.all():
            self._add_range(lines, numbers, ~comments, comments, range(len(lines)))
            return
        first_bytes = lines.data[lines.first_unmarked(lines.are(_PADDING))]
        is_ruling = (lines.count(lines.are(_RULING)) == lines.lengths) & (lines.lengths > 3)
        holds_data = ~comments & ~is_ruling & (first_bytes != ord("\n"))
        start = 0
        for line in np.flatnonzero(holds_data & (first_bytes == ord("["))).tolist():
            if (name := section_name(lines.text_of(line))) is not None:
                self._add_range(lines, numbers, holds_data, comments, range(start, line))
                self._section.finish()
                self._section = _Section(self._document, name)
                start = line + 1
        self._add_range(lines, numbers, holds_data, comments, range(start, len(lines)))

    def _add_range(self, lines: Lines, numbers: Index, holds_data: Mask, comments: Mask, part: range) -> None:
        data_lines = part.start + np.flatnonzero(holds_data[part.start : part.stop])
        if self._section.is_empty:
            stop = data_lines[0] if len(data_lines) else part.stop
            above = part.start + np.flatnonzero(comments[part.start : stop])[-COMMENTS_KEPT:]
            kept = self._section.comments_above + [lines.text_of(line) for line in above]
            self._section.comments_above = kept[-COMMENTS_KEPT:]
        if len(data_lines):
            wanted = np.zeros(len(lines), np.bool_)
            wanted[data_lines] = True
            self._section.add(_DataLines(numbers[data_lines], lines.chosen(wanted)))

    def _record_comments(self, lines: Lines, numbers: Index, comments: Mask) -> None:
        found = np.flatnonzero(comments & lines.have_run(lines.are(DNA_LETTERS), SHORTEST_MENTION))
        if not len(found):
            return
        self._comments_with_sequences += len(found)
        self._first_such_comment = self._first_such_comment or int(numbers[found[0]])
        doubtful = self._document.doubtful_comments
        for line in found[:COMMENTS_KEPT].tolist():
            if len(doubtful) < COMMENTS_KEPT and _may_be_row(lines.text_of(line)):
                doubtful.append((int(numbers[line]), lines.text_of(line).strip()))

    def finish(self) -> None:
        self._section.finish()
        if self._comments_with_sequences:
            place = f"from line {self._first_such_comment} on"
            self._document.remarks.unjudged.append(
                Unjudged(place, self._comments_with_sequences, "in a comment")
            )


def _comments(lines: Lines, text: str) -> Mask:
    """Which lines start with # or //. A spreadsheet's error starts with # too, and is no comment."""
    starts = lines.first_unmarked(lines.are(_INDENT))
    first = lines.data[starts]
    second = lines.data[np.minimum(starts + 1, lines.ends)]
    comments: Mask = (first == ord("#")) | ((first == ord("/")) & (second == ord("/")))
    if not any(sign in text for sign in "!?N_"):  # every error has one of these
        return comments
    line = position = 0
    for error in _ERROR_AT_LINE_START.finditer(f"\n{text}"):
        line += text.count("\n", position, error.start())
        position = error.start()
        comments[line] = False
    return comments


def _headers_under_title(lines: Lines, comments: Mask) -> Iterator[int]:
    """The lines below a title that start with #, and yet head the next line, as "#,Sample,Index" does."""
    first_data = int((~comments & (lines.lengths > 0)).argmax())
    for line in range(first_data + 1, min(len(lines) - 1, HEAD_LINES)):
        text, next_text = lines.text_of(line), lines.text_of(line + 1)
        if not comments[line] or comments[line + 1] or text.startswith("# ") or has_sequence(text):
            continue
        for sign in "\t,;":
            fits = 0 < text.count(sign) == next_text.count(sign)
            if fits and any(map(headers.promises_sequences, text.split(sign))):
                yield line


def _may_be_row(comment: str) -> bool:
    """Whether a comment reads as a row whose name starts with #, such as ``#1 ACGTAC`` or ``# a,ACGTAC``."""
    comment = _SPACE_BEFORE_NUMBER.sub("#", comment.strip()).partition(" #")[0]
    has_cells = bool(re.search(r"[\t,;]", comment))
    first, *others = re.split(r"[\t,;]" if has_cells else r"[\s:]+", comment)
    is_name = bool(re.match(r"#[^\s#]", first))
    if has_cells and re.match(r"#(\s|$)", first):
        is_name = not headers.says_fixed_part(first)
    return is_name and not resembles_word(first[1:]) and any(map(resembles_word, others))


def read_text(source: Source, document: Document) -> None:
    """Add a grid for each section of the text."""
    reader = _TextReader(document)
    for first_number, text in source.blocks():
        reader.add(first_number, text)
    reader.finish()
    document.ends_within_line = source.ends_within_line
