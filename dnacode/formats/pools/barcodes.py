"""Turns the cells of one run into words."""

import collections
import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._model.words import MAX_LENGTH, Letters
from dnacode._runtime.wording import counted
from dnacode.errors import DnacodeError, FormatError, LimitError
from dnacode.formats.cells.grid import Format
from dnacode.formats.cells.lines import Index, Lines
from dnacode.formats.inventory.table import Run
from dnacode.formats.roles.arrangements import MAX_INDEXES
from dnacode.formats.sequences import (
    CellSequences,
    bare,
    describe_fault,
    is_error,
    is_placeholder,
    parse,
    plain_block,
)
from dnacode.formats.wordset import PAD, SYMBOLS, Labels, WordSet, check_size, stack

_SYMBOL_OF_ASCII = bytes(max(SYMBOLS.find(chr(byte).upper()), 0) for byte in range(128)) * 2
_N = SYMBOLS.index("N")
#: After so many cells that are no words, the rest of the column is not worth reading.
_MOST_FAULTS = 1000


class Fault(NamedTuple):
    """A cell that should hold a barcode and holds something else."""

    row: int
    problem: str
    error: type[DnacodeError] = FormatError


@dataclasses.dataclass
class Barcodes:
    """The words of one run. Every row of its table is there, with empty words if it has none."""

    #: One set; or one for each index, where a cell holds several.
    indexes: list[WordSet]
    has_alternatives: bool
    faults: list[Fault]
    #: The rows whose cell is a spreadsheet's error, or nothing but Ns.
    unreadable: list[int]
    #: What was stripped.
    notes: list[str]


class _Block(NamedTuple):
    origins: Index
    #: For each index, its words as lines.
    texts: list[str]


def _encoded(text: str) -> tuple[Letters, NDArray[np.int16]]:
    """Lines of IUPAC codes as padded rows, and their lengths."""
    lengths = Lines(text).lengths
    symbols = np.frombuffer(text.encode().translate(_SYMBOL_OF_ASCII, b"\n"), np.uint8)
    width = int(lengths.max())
    if lengths.min() == width:
        return symbols.reshape(len(lengths), width), lengths.astype(np.int16)
    letters = np.full((len(lengths), width), PAD, np.uint8)
    letters[np.arange(width) < lengths[:, None]] = symbols
    return letters, lengths.astype(np.int16)


class _Reader:
    def __init__(self, run: Run, plus_lists_alternatives: bool) -> None:
        self._run, self._plus_lists_alternatives = run, plus_lists_alternatives
        # In a table, a cell may say that there is no index. In a plain list, that can only be a typo.
        self._allows_placeholders = run.table.width > 1 and run.table.grid.format is not Format.WORD_LIST
        self.faults: list[Fault] = []
        self.unreadable: list[int] = []
        self.stripped: collections.Counter[str] = collections.Counter()
        #: The rows that hold several sequences, with those.
        self.joined: list[tuple[int, CellSequences]] = []

    def blocks(self) -> Iterator[_Block]:
        table = self._run.table
        for start, stop, text in table.grid.columns[self._run.column].blocks():
            first, last = table.rows.searchsorted([start, stop])
            rows = table.rows[first:last]
            if not len(rows) or len(self.faults) > _MOST_FAULTS:
                continue
            if not text:
                yield _Block(rows, ["\n" * (len(rows) - 1)])
                continue
            if len(rows) < stop - start:
                wanted = np.zeros(stop - start, np.bool_)
                wanted[rows - start] = True
                text = Lines(text).chosen(wanted)
            plain = plain_block(text)
            if plain is not None and Lines(plain[0]).lengths.max() <= MAX_LENGTH:
                self.stripped.update(dict.fromkeys(plain[1], len(rows)))
                yield _Block(rows, [plain[0]])
            else:
                yield self._parsed_block(rows, text.split("\n"))

    def _parsed_block(self, rows: Index, cells: list[str]) -> _Block:
        origins, alternatives = [], []
        for row, cell in zip(rows.tolist(), cells, strict=True):
            for alternative in self._alternatives(row, cell) or [("",)]:
                origins.append(row)
                alternatives.append(alternative)
        texts = [
            "\n".join(words[index] if index < len(words) else "" for words in alternatives)
            for index in range(max(map(len, alternatives)))
        ]
        return _Block(np.array(origins), texts)

    def _alternatives(self, row: int, cell: str) -> tuple[tuple[str, ...], ...]:
        text = bare(cell)
        if not text or (self._allows_placeholders and is_placeholder(text)):
            return ()
        if is_error(text) or not text.strip("Nn+-"):
            self.unreadable.append(row)
            return ()
        found = parse(cell)
        if found is None:
            self.faults.append(Fault(row, describe_fault(cell)))
            return ()
        longest = max(len(word.rstrip("N")) for word in found.words)
        if longest > MAX_LENGTH:
            self.faults.append(
                Fault(row, f"a word may have {MAX_LENGTH} letters, got {longest:,}", LimitError)
            )
            return ()
        self.stripped.update(found.stripped)
        if found.sign:
            self.joined.append((row, found))
        alternatives = found.alternatives
        if self._plus_lists_alternatives:
            alternatives = tuple((word,) for word in found.words)
        if max(map(len, alternatives)) > MAX_INDEXES:
            self.faults.append(Fault(row, f"a sample may have {MAX_INDEXES} indexes", LimitError))
            return ()
        return tuple(tuple(word[: MAX_LENGTH + 1] for word in words) for words in alternatives)


def _without_trailing_ns(words: WordSet, stripped: collections.Counter[str]) -> WordSet:
    """Ns after a barcode mark a UMI or padding. One N where all other words have a letter is neither."""
    if not words.has_ambiguity_codes:
        return words
    is_letter = (words.letters != _N) & (words.letters != PAD)
    lengths = np.where(is_letter.any(axis=1), is_letter.shape[1] - is_letter[:, ::-1].argmax(axis=1), 0)
    untouched = words.lengths[(lengths == words.lengths) & (lengths > 0)]
    if len(untouched):
        lacks_last_letter = (words.lengths == lengths + 1) & (lengths < untouched.min())
        lengths[lacks_last_letter] += 1
    if count := int(np.count_nonzero(lengths < words.lengths)):
        stripped["trailing Ns"] += count
    letters = words.letters[:, : lengths.max()].copy()
    letters[np.arange(letters.shape[1]) >= lengths[:, None]] = PAD
    in_all = int((words.lengths - lengths)[lengths > 0].min(initial=MAX_LENGTH))
    return dataclasses.replace(words, letters=letters, lengths=lengths.astype(np.int16), trailing_ns=in_all)


def _without_leading_ns(words: WordSet, stripped: collections.Counter[str]) -> WordSet:
    """Only the Ns that every word starts with can go, since the others shift their words."""
    if not words.has_ambiguity_codes:
        return words
    filled = words.letters[words.lengths > 0]
    count = int((filled != _N).any(axis=0).argmax())
    if not count:
        return words
    stripped["leading Ns"] += len(filled)
    return dataclasses.replace(words.without_ends(count, 0), leading_ns=count)


def _stray_signs(joined: list[tuple[int, CellSequences]], first_index: WordSet) -> Iterator[Fault]:
    """Among single words, a sign that cuts one of their length in two is a typo."""
    if 2 * len(joined) > np.count_nonzero(first_index.lengths):
        return
    longest = int(first_index.lengths.max())
    for row, found in joined:
        if sum(map(len, found.words)) <= longest:
            text = found.sign.join(found.words)
            yield Fault(
                row, f"{text!r:.70} has {found.sign!r} at position {len(found.first) + 1}, not A, C, G or T"
            )


def read_barcodes(
    run: Run, labels: Labels, kept: tuple[int, int] | None, *, plus_lists_alternatives: bool
) -> Barcodes:
    """The words of a run, as yet unnamed. ``kept`` is the first and the last letter of a slice."""
    reader = _Reader(run, plus_lists_alternatives)
    origins, encoded = [], []
    size = width = 0
    for block in reader.blocks():
        origins.append(block.origins)
        encoded.append([_encoded(text) for text in block.texts])
        size += len(block.origins)
        width = max(width, *(letters.shape[1] for letters, _ in encoded[-1]))
        check_size(size, width, run.table.grid.origin)
    rows = np.concatenate(origins)
    indexes = []
    for index in range(max(map(len, encoded))):
        parts = [
            each[index] if index < len(each) else _encoded("\n" * (len(block_rows) - 1))
            for each, block_rows in zip(encoded, origins, strict=True)
        ]
        letters, lengths = stack([part[0] for part in parts]), np.concatenate([part[1] for part in parts])
        indexes.append(_without_trailing_ns(WordSet("", letters, lengths, labels, rows), reader.stripped))
    faults = sorted([*reader.faults, *_stray_signs(reader.joined, indexes[0])], key=lambda fault: fault.row)
    if kept is not None and not faults:
        indexes = [words.sliced(*kept) for words in indexes]
    indexes = [_without_leading_ns(words, reader.stripped) for words in indexes]
    notes = [
        f"stripped {kind} from {counted(count, 'word')}" for kind, count in sorted(reader.stripped.items())
    ]
    return Barcodes(indexes, len(rows) > len(run.table.rows), faults, reader.unreadable, notes)
