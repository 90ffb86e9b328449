"""Words as they were found: of any lengths, with their names and the places where they stand."""

import bisect
import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import LimitError, ParameterError
from ..words import MAX_LENGTH, Letters, to_text
from .claims import Claims

Index = NDArray[np.intp]

#: Fills the row of a word that is shorter than the longest.
PAD = 4
MAX_WORDS = 50_000_000
MAX_LETTERS = 1 << 31


def check_size(size: int, length: int, what: str) -> None:
    """Refuse more words than can be held."""
    if size > MAX_WORDS or size * length > MAX_LETTERS:
        raise LimitError(
            f"{what}: a set may have {MAX_WORDS:,} words and {MAX_LETTERS:,} letters, "
            f"got at least {size:,} words of up to {length} letters"
        )


class Labels:
    """The name and the place of each row, held compactly."""

    def __init__(self) -> None:
        self.size = 0
        self._starts: list[int] = []
        self._blocks: list[tuple[str, range | Index, str]] = []

    def extend(self, unit: str, numbers: Sequence[int], names: Sequence[str] = ()) -> "Labels":
        """Add rows, whose places are such as "line" and a number. A name holds no NUL."""
        return self._add(
            (unit, numbers if isinstance(numbers, range) else np.array(numbers), "\0".join(names))
        )

    def absorb(self, other: "Labels") -> None:
        """Add all the rows of another."""
        for block in other._blocks:
            self._add(block)

    def _add(self, block: tuple[str, range | Index, str]) -> "Labels":
        self._starts.append(self.size)
        self._blocks.append(block)
        self.size += len(block[1])
        return self

    def names(self) -> list[str]:
        """The name of every row, which may be empty."""
        blocks = (names.split("\0") if names else [""] * len(numbers) for _, numbers, names in self._blocks)
        return [name.strip() for names in blocks for name in names]

    def __getitem__(self, row: int) -> tuple[str, str]:
        """The name of a row, which may be empty, and its place."""
        block = bisect.bisect(self._starts, row) - 1
        (unit, numbers, names), at = self._blocks[block], row - self._starts[block]
        return names and names.split("\0")[at].strip(), f"{unit} {numbers[at]}"


def stack(blocks: Sequence[Letters]) -> Letters:
    """Blocks of padded rows, one under another."""
    if len(blocks) == 1:
        return blocks[0]
    letters = np.full((sum(map(len, blocks)), max((b.shape[1] for b in blocks), default=0)), PAD, np.uint8)
    start = 0
    for block in blocks:
        letters[start : start + len(block), : block.shape[1]] = block
        start += len(block)
    return letters


@dataclasses.dataclass(frozen=True, eq=False)
class WordSet:
    """One set of words. A row of ``letters`` holds a word and then PAD."""

    name: str
    letters: Letters
    lengths: NDArray[np.int16]
    labels: Labels
    #: The row of ``labels`` for each word, where that is not its own number.
    rows: Index | None = None
    #: For each lane, which words are in it. Words meet only within a lane.
    lanes: dict[str, NDArray[np.bool_]] = dataclasses.field(default_factory=dict)
    claims: Claims | None = None

    @property
    def size(self) -> int:
        return len(self.lengths)

    def word(self, row: int) -> str:
        return "".join(to_text(self.letters[row : row + 1, : self.lengths[row]]))

    def words(self) -> list[str]:
        """Every word, in upper case and with no decoration."""
        padded = to_text(self.letters & np.uint8(3))
        return [word[:length] for word, length in zip(padded, self.lengths.tolist(), strict=False)]

    def label(self, row: int) -> tuple[str, str]:
        """The name of a word, which may be empty, and its place."""
        return self.labels[row if self.rows is None else int(self.rows[row])]

    def origins(self) -> Index:
        """The row of ``labels`` for each word."""
        return np.arange(self.size) if self.rows is None else self.rows

    def groups(self) -> list[tuple[str, Index]]:
        """Each lane and its rows; one nameless group if there are no lanes."""
        lanes = [(lane, np.flatnonzero(members)) for lane, members in self.lanes.items()]
        return lanes or [("", np.arange(self.size))]

    def take(self, rows: Index) -> "WordSet":
        """These words alone."""
        lengths = self.lengths[rows]
        return dataclasses.replace(
            self,
            letters=self.letters[rows, : lengths.max(initial=0)],
            lengths=lengths,
            rows=self.origins()[rows],
            lanes={lane: members[rows] for lane, members in self.lanes.items()},
        )

    def filled(self) -> "WordSet":
        """Without the rows that hold no word."""
        return self if self.lengths.all() else self.take(np.flatnonzero(self.lengths))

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
        return dataclasses.replace(self, letters=letters, lengths=lengths, claims=None)


def pooled(name: str, sets: Sequence[WordSet]) -> WordSet:
    """Several sets as one."""
    check_size(sum(words.size for words in sets), max(words.letters.shape[1] for words in sets), name)
    labels, rows = Labels(), []
    for words in sets:
        rows.append(labels.size + words.origins())
        labels.absorb(words.labels)
    lanes = {
        lane: np.concatenate([words.lanes.get(lane, np.full(words.size, not words.lanes)) for words in sets])
        for lane in {lane: None for words in sets for lane in words.lanes}
    }
    letters, lengths = stack([s.letters for s in sets]), np.concatenate([s.lengths for s in sets])
    return WordSet(name, letters, lengths, labels, np.concatenate(rows), lanes)


class Dual(NamedTuple):
    """The two indexes of each sample, row by row. A sample that lacks one has an empty word there."""

    first: WordSet
    second: WordSet

    @property
    def name(self) -> str:
        return f"{self.first.name} + {self.second.name}"


@dataclasses.dataclass
class Contents:
    """All that a file holds. A dual's two sets are among ``sets``, under the same names."""

    #: The positions that a slice will keep.
    kept: range = range(MAX_LENGTH)
    sets: list[WordSet] = dataclasses.field(default_factory=list)
    duals: list[Dual] = dataclasses.field(default_factory=list)
    #: What was stripped, left out or assumed.
    notes: list[str] = dataclasses.field(default_factory=list)
    #: Signs that an export was edited.
    faults: list[str] = dataclasses.field(default_factory=list)
