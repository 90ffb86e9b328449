"""Says what a cell of the catalogue is, and what the catalogue holds of one code."""

import json
from typing import NamedTuple

import numpy as np

from dnacode._constructions.cosets import SliceWords
from dnacode._model.constraints import GC, Constraints, is_as_hamming
from dnacode._model.words import MAX_PACKED_LENGTH, gc_contents
from dnacode.code import Code, Recipe, constraints_of, follows_recipe, packed_words, source_of

LONGEST = MAX_PACKED_LENGTH
LONGEST_UNDER_EDITS = 16
#: The constructions whose recipes give the words of whichever GC-content they claim.
SLICED = ("coset", "centred")
#: The words of a larger product are not listed, and so they are not counted by GC-content.
MAX_COUNTED_PRODUCT = 1 << 20


def longest(metric: str) -> int:
    """The greatest length in the catalogue."""
    return LONGEST if metric == "hamming" else LONGEST_UNDER_EDITS


class Row(NamedTuple):
    """The cells that differ only in their GC-content."""

    n: int
    d: int
    rc: bool
    metric: str = "hamming"

    def cell(self, low: int, high: int) -> "Cell":
        return Cell(self.n, self.d, self.rc, low, high, self.metric)

    @property
    def is_served_by_hamming(self) -> bool:
        """Whether it is for an edit metric, at a distance at which that makes no difference."""
        return self.metric != "hamming" and is_as_hamming(self.metric, self.d)

    @property
    def half(self) -> "Cell":
        """The cell of GC-content n // 2."""
        return self.cell(self.n // 2, self.n // 2)

    @property
    def free(self) -> "Cell":
        """The cell of any GC-content."""
        return self.cell(0, self.n)


class Cell(NamedTuple):
    """The parameters of a code, whose GC-content is from low to high."""

    n: int
    d: int
    rc: bool
    low: int
    high: int
    metric: str = "hamming"

    @classmethod
    def of(cls, claims: Constraints) -> "Cell":
        return cls(claims.n, claims.d or 1, claims.rc, *claims.gc_range, claims.metric)

    @property
    def row(self) -> Row:
        return Row(self.n, self.d, self.rc, self.metric)

    @property
    def w(self) -> GC:
        """The GC-content in the form that the public functions take."""
        if self.low == self.high:
            return self.low
        return None if self == self.row.free else (self.low, self.high)

    @property
    def claims(self) -> Constraints:
        return Constraints(self.n, self.d, self.w, self.rc, metric=self.metric)

    @property
    def swapped(self) -> "Cell":
        """The cell of the same codes, with A exchanged for C and T for G."""
        return self.row.cell(self.n - self.high, self.n - self.low)

    def neighbour(self, n_step: int, d_step: int, w_step: int) -> "Cell | None":
        """The cell whose n, d and GC-content are greater by those steps, if the catalogue has one."""
        n, d, low, high = self.n + n_step, self.d + d_step, self.low + w_step, self.high + w_step
        if 1 <= d <= n <= longest(self.metric) and low >= 0 and high <= n:
            return Cell(n, d, self.rc, low, high, self.metric)
        return None

    @property
    def gc_text(self) -> str:
        """The GC-content as the flag -w takes it."""
        if self.w is None:
            return "any"
        return str(self.low) if self.low == self.high else f"{self.low}:{self.high}"

    def __str__(self) -> str:
        parts = [f"n={self.n}", f"d={self.d}"]
        if self != self.row.half:
            parts.append(f"w={self.gc_text}")
        if self.rc:
            parts.append("rc")
        if self.metric != "hamming":
            parts.append(self.metric)
        return " ".join(parts)


def compact_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


class Entry(NamedTuple):
    """What the catalogue states about one code."""

    cell: Cell
    #: The number of words of each GC-content from low to high, or else just the number of all the words.
    sizes: tuple[int, ...]
    #: The recipe is kept as text, so that no caller can change it for the others.
    recipe_json: str

    @classmethod
    def of(cls, code: Code) -> "Entry":
        """The entry of a code that has a recipe. That of a slice holds the whole coset."""
        cell = Cell.of(constraints_of(code))
        recipe = {name: value for name, value in (code.recipe or {}).items() if name != "optimal"}
        if recipe["construction"] in SLICED:
            cell = cell.row.free
            recipe["claims"] = cell.claims.stated()
        return cls(cell, counted_sizes(code, cell), compact_json(recipe))

    @property
    def recipe(self) -> Recipe:
        recipe: Recipe = json.loads(self.recipe_json)
        return recipe

    @property
    def size(self) -> int:
        return sum(self.sizes)

    @property
    def can_be_sliced(self) -> bool:
        """Whether it is known how many words have each GC-content."""
        return len(self.sizes) == self.cell.high - self.cell.low + 1

    def size_within(self, low: int, high: int) -> int:
        """The number of words that the entry gives with GC-content from low to high."""
        if self.can_be_sliced:
            return sum(size for w, size in enumerate(self.sizes, self.cell.low) if low <= w <= high)
        return self.size if low <= self.cell.low and self.cell.high <= high else 0


def counted_sizes(code: Code, cell: Cell) -> tuple[int, ...]:
    """``Entry.sizes`` for a code."""
    source = source_of(code)
    if cell.low == cell.high:
        return (code.size,)
    if isinstance(source, SliceWords):
        counts = source.gc_counts()
    elif follows_recipe(code) and code.size > MAX_COUNTED_PRODUCT:
        return (code.size,)
    else:
        counts = np.bincount(gc_contents(packed_words(code)), minlength=cell.n + 1).tolist()
    return tuple(counts[cell.low : cell.high + 1])
