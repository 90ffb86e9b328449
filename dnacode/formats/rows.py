"""Cuts lines into sections, and into cells by the separator that shows the most words."""

import collections
import csv
import itertools
import operator
import re
import statistics
from collections.abc import Iterable, Iterator, Sequence

from .cells import TELLING_LENGTH, resembles_word, word_length
from .headers import names_sequences
from .layout import Row

Line = tuple[int, str]

#: In order of preference. "" takes each line whole, and " " stands for any white space.
SEPARATORS = ("", "\t", ",", ";", ":", " ", "|", "=")
#: The lines that one quoted cell may span.
MAX_CELL_LINES = 20
_RAGGED = "ragged"
_PADDING = " \t,;\"'\u00a0"
_SECTION = re.compile(r"""[\s"']*+\[([^\[\]]{1,200})\]["']?(\s*+|\s*+[,;].*|\t.*)""", re.S)
_RULE = re.compile(r"[-=_|:+][-=_|:+\s,;]{3,}+")
_LETTERS = re.compile(r"(?<![a-z])[acgt]{6,}+n*+(?![a-z])", re.I)


def has_word(text: str) -> bool:
    """Whether any part of the start of a line resembles a word, whatever the separator."""
    text = text[:4096]
    return any(len(part) > 4 and resembles_word(part) for part in re.split(r"[\s,;:|=\[\]]+", text)) or any(
        word_length(part) >= TELLING_LENGTH for part in re.split(r"[\t,;:\[\]]+", text)
    )


class Sections:
    """Yields each section's name and its lines, without the empty ones and the comments."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self._lines = lines
        #: The comment before each of a section's first few lines: the last, unless one above is a header.
        self.comments: dict[int, str] = {}
        #: The comments that hold a word: how many, and the first one's number.
        self.hidden = self.first_hidden = 0

    def _marked(self) -> Iterator[tuple[tuple[int, str], Line]]:
        section, comment = (0, ""), ""
        for line in self._lines:
            if not comment and line[1][:1].isalnum():  # nearly every line of a long file
                yield section, line
                continue
            text = line[1].lstrip(_PADDING)
            if not text or text.isspace() or (text[0] in "-=_|+" and _RULE.fullmatch(text)):
                continue
            if text[0] == "#" or text.startswith("//"):
                if "\t" in line[1] or "\t" not in comment or not names_sequences(comment):
                    comment = line[1]
                if _LETTERS.search(text):
                    self.hidden, self.first_hidden = self.hidden + 1, self.first_hidden or line[0]
            elif text[0] == "[" and (match := _SECTION.fullmatch(text)) and not _LETTERS.search(text):
                section, comment = (line[0], match[1].strip()), ""
                self.comments.clear()
            else:
                if comment and len(self.comments) < 100:
                    self.comments[line[0]], comment = comment, ""
                yield section, line

    def __iter__(self) -> Iterator[tuple[str, Iterator[Line]]]:
        for (_, name), marked in itertools.groupby(self._marked(), operator.itemgetter(0)):
            yield name, map(operator.itemgetter(1), marked)


def _split_ragged(text: str) -> Row:
    """Split at white space, but keep together the parts of a name."""
    *tokens, last = text.split()
    cells: Row = []
    for is_word, run in itertools.groupby(tokens, resembles_word):
        parts = list(run)
        cells.extend(parts if is_word else [" ".join(parts)])
    return [*cells, last]


def _quoted(text: str, separator: str) -> Row | None:
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return None


def split(lines: Iterable[Line], separator: str) -> Iterator[tuple[int, Row]]:
    """The cells of each line. A quote that is never closed is stray: it swallows no line."""
    if separator in ("", " ", _RAGGED):
        cut = _split_ragged if separator == _RAGGED else str.split if separator else lambda text: [text]
        yield from ((number, cut(text)) for number, text in lines)
        return
    lines, ahead = iter(lines), collections.deque[Line]()
    while line := ahead.popleft() if ahead else next(lines, None):
        number, text = line
        cells = None
        if '"' in text:
            cells = _quoted(text, separator)
            if cells is None and text.count('"') % 2:
                ahead.extend(itertools.islice(lines, MAX_CELL_LINES - len(ahead)))
                last = next((at for at, (_, more) in enumerate(ahead, 1) if more.count('"') % 2), 0)
                more = [more for _, more in itertools.islice(ahead, last)]
                cells = _quoted(" ".join([text, *more]), separator)
                if cells and any(separator in cell and _LETTERS.search(cell) for cell in cells):
                    cells = None
                for _ in range(last if cells else 0):
                    ahead.popleft()
        yield number, cells or text.split(separator)


def _has_cells(row: Row) -> bool:
    """Whether a row is more than a word and a comment."""
    cells = [cell for cell in row if cell.strip()]
    return len(cells) > 1 and not (cells[1].startswith("#") and word_length(cells[0]))


def _only_remarks(rows: Sequence[Row]) -> bool:
    """Whether the rows that have several cells are whole words, each followed by a name or a remark."""
    typical = statistics.median(word_length(row[0]) for row in rows)
    cut = [row for row in rows if _has_cells(row)]
    return bool(cut and typical) and all(
        word_length(row[0]) >= typical and not any(word_length(c) or resembles_word(c) for c in row[1:])
        for row in cut
    )


def _score(rows: Sequence[Row], whole: bool) -> tuple[int, int]:
    """The rows that hold a word of telling length, and those that hold anything like a word."""
    rows = [row[:256] for row in rows]
    telling = [row for row in rows if any(word_length(cell) >= TELLING_LENGTH for cell in row)]
    loose = telling or [row for row in rows if any(word_length(cell) or resembles_word(cell) for cell in row)]
    # A separator that few rows have is a slip within a word.
    if not whole and 2 * sum(map(_has_cells, loose)) <= len(loose) and not (loose and _only_remarks(loose)):
        return 0, 0
    return len(telling), len(loose) + (not whole and not telling and bool(loose))


def choose_separator(head: Sequence[Line]) -> str:
    """The separator, for ``split``, that suits a table's first lines."""
    text = "".join(text for _, text in head).replace("\t", "\t ")
    tried = {mark: [row for _, row in split(head, mark)] for mark in SEPARATORS if mark in text}
    best = max(tried, key=lambda mark: _score(tried[mark], not mark))
    if best in (" ", ":"):  # these may be slips, if another separator does for every line
        worded = [text for _, text in head if has_word(text)]
        for mark in "\t,;":
            if mark in tried and all(mark in text for text in worded):
                # Or if this one would leave a word inside a name.
                parts = (
                    part
                    for row in tried[best]
                    for c in row
                    if mark in c.strip(mark)
                    for part in c.split(mark)
                )
                if _score(tried[mark], False)[0] or any(word_length(part) > TELLING_LENGTH for part in parts):
                    return mark
    if best == " ":
        places = {tuple(at for at, cell in enumerate(row) if resembles_word(cell)) for row in tried[best]}
        if len({found[0] for found in places if found}) > 1:
            return _RAGGED
    return best
