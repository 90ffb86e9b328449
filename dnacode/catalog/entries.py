"""Says which cells the catalogue has, and what it holds of one code."""

import json
from typing import NamedTuple

import numpy as np

from dnacode._constructions.cosets import SliceWords
from dnacode._model.cell import Cell
from dnacode._model.metrics import Metric
from dnacode._model.words import MAX_PACKED_LENGTH, gc_contents
from dnacode.code import Code, Recipe, constraints_of, follows_recipe, packed_words, source_of

LONGEST = MAX_PACKED_LENGTH
LONGEST_UNDER_EDITS = 16
#: The constructions whose recipes give the words of whichever GC-content they claim.
SLICED = ("coset", "centred")
#: The words of a larger product are not listed, and so they are not counted by GC-content.
MAX_COUNTED_PRODUCT = 1 << 20


def longest(metric: Metric) -> int:
    """The greatest length in the catalogue."""
    return LONGEST if metric == Metric.HAMMING else LONGEST_UNDER_EDITS


def neighbour(cell: Cell, n_step: int, d_step: int, w_step: int) -> Cell | None:
    """The cell whose n, d and GC-content are greater by those steps, if the catalogue has one."""
    n, d, low, high = cell.n + n_step, cell.d + d_step, cell.low + w_step, cell.high + w_step
    if 1 <= d <= n <= longest(cell.metric) and low >= 0 and high <= n:
        return cell._replace(n=n, d=d, low=low, high=high)
    return None


def compact_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


class CatalogEntry(NamedTuple):
    """What the catalogue states about one code."""

    cell: Cell
    #: The number of words of each GC-content from low to high, or else just the number of all the words.
    sizes: tuple[int, ...]
    #: The recipe is kept as text, so that no caller can change it for the others.
    recipe_json: str

    @classmethod
    def of(cls, code: Code) -> "CatalogEntry":
        """The entry of a code that has a recipe. That of a slice holds the whole coset."""
        cell = Cell.of(constraints_of(code))
        recipe = {name: value for name, value in (code.recipe or {}).items() if name != "optimal"}
        if recipe["construction"] in SLICED:
            cell = cell.free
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
    """``CatalogEntry.sizes`` for a code."""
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
