"""Words as they were found: of any lengths, with their names, their places and their pools."""

import bisect
import dataclasses
import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._model.words import ALPHABET, IUPAC, Letters, reverse_complement
from dnacode.errors import LimitError, ParameterError

from .cell_text import original_text
from .cells.grid import TextColumn
from .cells.lines import Index
from .claims import Claims

MAX_WORDS = 50_000_000
MAX_LETTERS = 1 << 31

#: What a row of a WordSet holds: the four letters, then the padding of a short word, then ambiguity codes.
SYMBOLS = ALPHABET + " " + "".join(code for code in IUPAC if code not in ALPHABET)
PAD = SYMBOLS.index(" ")
#: Within a word that is being measured, it stands for a letter that counts as none of the four.
UNKNOWN = PAD
#: The letters that each symbol stands for, as bits: A is 1, C is 2, G is 4 and T is 8. Padding may be any.
LETTER_SETS = np.array(
    [sum(1 << ALPHABET.index(letter) for letter in IUPAC.get(symbol, ALPHABET)) for symbol in SYMBOLS],
    np.uint8,
)
_FIRST_READINGS = np.array([SYMBOLS.index(IUPAC.get(symbol, symbol)[0]) for symbol in SYMBOLS], np.uint8)
_COMPLEMENTS = np.array([SYMBOLS.index(reverse_complement(symbol)) for symbol in SYMBOLS], np.uint8)
_ASCII_OF_SYMBOL = np.frombuffer(SYMBOLS.encode(), np.uint8)


def can_be_held(size: int, length: int) -> bool:
    return size <= MAX_WORDS and size * length <= MAX_LETTERS


def check_size(size: int, length: int, what: str) -> None:
    """Refuse more words than can be held."""
    if not can_be_held(size, length):
        raise LimitError(
            f"{what}: a set may have {MAX_WORDS:,} words and {MAX_LETTERS:,} letters, "
            f"got at least {size:,} words of up to {length} letters"
        )


class LabelBlock(NamedTuple):
    """Rows whose places are such as "line" and a number."""

    unit: str
    numbers: range | Index
    names: TextColumn | None = None
    #: Whether the names come from a text file, where an apostrophe may keep one from being a formula.
    are_guarded: bool = False
    #: Whether they are the names of samples, so that rows with one name are one sample.
    names_samples: bool = False
    #: Those of a second column that names samples, which may say otherwise.
    other_names: TextColumn | None = None

    def original(self, name: str) -> str:
        return original_text(name) if self.are_guarded else name


class Labels:
    """The name and the place of each row of one grid, or of several in turn."""

    def __init__(self, *blocks: LabelBlock) -> None:
        self.blocks = blocks
        self._starts = [0]
        for block in blocks:
            self._starts.append(self._starts[-1] + len(block.numbers))
        self.size = self._starts.pop()

    @property
    def names_samples(self) -> bool:
        return all(block.names_samples for block in self.blocks)

    def names(self) -> list[str]:
        """The name of every row, which may be empty."""
        names: list[str] = []
        for block in self.blocks:
            if block.names is None:
                names += [""] * len(block.numbers)
            else:
                names += map(block.original, block.names.at(np.arange(len(block.numbers))))
        return names

    def other_names(self) -> list[str]:
        """The same from the second column of names."""
        return Labels(*(block._replace(names=block.other_names) for block in self.blocks)).names()

    def __getitem__(self, row: int) -> tuple[str, str]:
        """The name of a row, which may be empty, and its place."""
        at = bisect.bisect(self._starts, row) - 1
        block, row = self.blocks[at], row - self._starts[at]
        name = "" if block.names is None else block.original(block.names[row])
        return name, f"{block.unit} {block.numbers[row]}"


#: The pools that a row is in. None stands for every pool.
Membership = tuple[str, ...] | None


@dataclasses.dataclass(frozen=True, eq=False)
class Pools:
    """Which rows are sequenced together: in a lane, or in a pool that the file names."""

    memberships: list[Membership]
    #: For each row, its place in ``memberships``.
    of_row: Index

    def take(self, rows: Index) -> "Pools":
        return Pools(self.memberships, self.of_row[rows])

    @functools.cached_property
    def groups(self) -> list[tuple[str, Index]]:
        """Each pool that has rows, and those rows in order."""
        order = self.of_row.argsort(kind="stable")
        bounds = self.of_row[order].searchsorted(np.arange(len(self.memberships) + 1))
        members: dict[str, list[Index]] = {}
        everywhere = []
        for at, membership in enumerate(self.memberships):
            rows = order[bounds[at] : bounds[at + 1]]
            if membership is None:
                everywhere.append(rows)
            elif len(rows):
                for name in membership:
                    members.setdefault(name, []).append(rows)
        return [(name, np.sort(np.concatenate(parts + everywhere))) for name, parts in members.items()]


def in_pool(name: str | None) -> str:
    """How a message ends that is about one pool. A lane goes by its number alone.

    >>> in_pool("2"), in_pool("pool P1"), in_pool("")
    (' in lane 2', ' in pool P1', '')
    """
    if not name:
        return ""
    return f" in {name}" if re.match("(pool|round|run) ", name) else f" in lane {name}"


def stack(blocks: Sequence[Letters]) -> Letters:
    """Blocks of padded rows, one under another."""
    if len(blocks) == 1:
        return blocks[0]
    width = max((block.shape[1] for block in blocks), default=0)
    letters = np.full((sum(map(len, blocks)), width), PAD, np.uint8)
    start = 0
    for block in blocks:
        letters[start : start + len(block), : block.shape[1]] = block
        start += len(block)
    return letters


@dataclasses.dataclass(frozen=True, eq=False)
class WordSet:
    """One set of words. A row of ``letters`` holds the SYMBOLS of a word, and then PAD."""

    name: str
    letters: Letters
    lengths: NDArray[np.int16]
    labels: Labels
    #: The row of ``labels`` for each word, where that is not its own number.
    rows: Index | None = None
    #: Words meet only within a pool. Without pools, all meet.
    pools: Pools | None = None
    claims: Claims | None = None
    #: The Ns that stood before every word, and after every word, and were stripped.
    leading_ns: int = 0
    trailing_ns: int = 0

    @property
    def size(self) -> int:
        return len(self.lengths)

    @functools.cached_property
    def has_ambiguity_codes(self) -> bool:
        return bool(self.letters.max(initial=0) > PAD)

    def word(self, row: int) -> str:
        return _ASCII_OF_SYMBOL[self.letters[row, : self.lengths[row]]].tobytes().decode()

    def words(self) -> list[str]:
        """Every word, in upper case and with no decoration."""
        width = self.letters.shape[1]
        text = _ASCII_OF_SYMBOL[self.letters].tobytes().decode()
        return [text[row * width : row * width + length] for row, length in enumerate(self.lengths.tolist())]

    def label(self, row: int) -> tuple[str, str]:
        """The name of a word, which may be empty, and its place."""
        return self.labels[row if self.rows is None else int(self.rows[row])]

    def names(self) -> list[str]:
        """The name of each word, which may be empty."""
        names = self.labels.names()
        return [names[row] for row in self.origins().tolist()]

    def origins(self) -> Index:
        """The row of ``labels`` for each word."""
        return np.arange(self.size) if self.rows is None else self.rows

    @property
    def pool_names(self) -> list[str]:
        return [] if self.pools is None else [name for name, _ in self.pools.groups]

    def groups(self) -> list[tuple[str, Index]]:
        """Each pool and its rows; one nameless group if there are no pools."""
        if self.pools is not None and self.pools.groups:
            return self.pools.groups
        return [("", np.arange(self.size))]

    def take(self, rows: Index) -> "WordSet":
        """These words alone."""
        lengths = self.lengths[rows]
        return dataclasses.replace(
            self,
            letters=self.letters[rows, : lengths.max(initial=0)],
            lengths=lengths,
            rows=self.origins()[rows],
            pools=None if self.pools is None else self.pools.take(rows),
        )

    def filled(self) -> "WordSet":
        """Without the rows that hold no word."""
        return self if self.lengths.all() else self.take(np.flatnonzero(self.lengths))

    def first_readings(self) -> "WordSet":
        """With each ambiguity code as the first of its letters."""
        if not self.has_ambiguity_codes:
            return self
        return dataclasses.replace(self, letters=_FIRST_READINGS[self.letters])

    def with_unknown_ns(self) -> "WordSet":
        """As ``first_readings``, but an N, which stands for a UMI's letters, is UNKNOWN."""
        if not self.has_ambiguity_codes:
            return self
        letters = np.where(self.letters == SYMBOLS.index("N"), UNKNOWN, _FIRST_READINGS[self.letters])
        return dataclasses.replace(self, letters=letters.astype(np.uint8))

    def without_ends(self, left: int, right: int) -> "WordSet":
        """Without so many letters at the start and at the end of each word. All must have more."""
        lengths = np.where(self.lengths, self.lengths - (left + right), 0).astype(np.int16)
        letters = self.letters[:, left : self.letters.shape[1] - right].copy()
        letters[np.arange(letters.shape[1]) >= lengths[:, None]] = PAD
        return dataclasses.replace(self, letters=letters, lengths=lengths)

    def from_letters(self, starts: NDArray[np.int16], lengths: NDArray[np.int16]) -> "WordSet":
        """Of each word, so many letters from its own start on, which is counted from 0."""
        if not starts.any() and np.array_equal(lengths, self.lengths):
            return self
        columns = np.arange(lengths.max(initial=0))
        taken = np.minimum(starts[:, None] + columns, self.letters.shape[1] - 1)
        letters = np.take_along_axis(self.letters, taken, axis=1)
        letters[columns >= lengths[:, None]] = PAD
        return dataclasses.replace(self, letters=letters, lengths=lengths.astype(np.int16))

    def backwards(self) -> "WordSet":
        """Each word from its last letter to its first."""
        taken = self.lengths[:, None] - 1 - np.arange(self.letters.shape[1])
        letters = np.take_along_axis(self.letters, np.maximum(taken, 0), axis=1)
        letters[taken < 0] = PAD
        return dataclasses.replace(self, letters=letters)

    def reverse_complements(self) -> "WordSet":
        return dataclasses.replace(
            self,
            letters=_COMPLEMENTS[self.backwards().letters],
            leading_ns=self.trailing_ns,
            trailing_ns=self.leading_ns,
        )

    def sliced(self, first: int, last: int) -> "WordSet":
        """Letters first to last of each word, counted from 1. The claims were not made of these."""
        short = np.flatnonzero((self.lengths < last) & (self.lengths > 0))
        if len(short):
            row = int(short[0])
            raise ParameterError(
                f"the slice {first}:{last} must lie within every word, "
                f"but {self.word(row)} ({self.label(row)[1]}) has {self.lengths[row]} letters"
            )
        lengths = np.where(self.lengths, last - first + 1, 0).astype(np.int16)
        letters = np.ascontiguousarray(self.letters[:, first - 1 : last])
        return dataclasses.replace(self, letters=letters, lengths=lengths, claims=None, trailing_ns=0)

    def blank(self) -> "WordSet":
        """The same rows, with no word in any."""
        letters = np.zeros((self.size, 0), np.uint8)
        return dataclasses.replace(self, letters=letters, lengths=np.zeros(self.size, np.int16))


def _stacked_pools(sets: Sequence[WordSet]) -> Pools | None:
    """A set that has no pools is in every pool of the others."""
    if all(words.pools is None for words in sets):
        return None
    memberships: list[Membership] = []
    of_row = []
    for words in sets:
        pools = words.pools or Pools([None], np.zeros(words.size, np.intp))
        of_row.append(len(memberships) + pools.of_row)
        memberships += pools.memberships
    return Pools(memberships, np.concatenate(of_row))


def stacked(name: str, sets: Sequence[WordSet]) -> WordSet:
    """Several sets as one. Words from one row of one table keep the same origin."""
    check_size(sum(words.size for words in sets), max(words.letters.shape[1] for words in sets), name)
    blocks: list[LabelBlock] = []
    offsets: dict[Labels, int] = {}
    for words in sets:
        if words.labels not in offsets:
            offsets[words.labels] = sum(labels.size for labels in offsets)
            blocks += words.labels.blocks
    return WordSet(
        name,
        stack([words.letters for words in sets]),
        np.concatenate([words.lengths for words in sets]),
        sets[0].labels if len(offsets) == 1 else Labels(*blocks),
        np.concatenate([offsets[words.labels] + words.origins() for words in sets]),
        _stacked_pools(sets),
        leading_ns=min(words.leading_ns for words in sets),
        trailing_ns=min(words.trailing_ns for words in sets),
    )
