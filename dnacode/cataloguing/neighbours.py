"""Cuts a code for one cell from the code of a cell whose words are one letter longer.

The four letters fall into two classes: A and T, and C and G. Shortening keeps the words with one letter at
some position, and drops that position. Puncturing keeps those with one class there, and lowers d by 1.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dnacode._constructions.derived import derive
from dnacode._model.cell import Cell
from dnacode._model.words import ALPHABET
from dnacode.catalog.entries import LONGEST, neighbour
from dnacode.catalog.fitting import code_for
from dnacode.catalog.tables import Catalog
from dnacode.code import Code

#: A larger code is not listed to be cut. Such codes are cosets, whose parents are cut instead.
MAX_CUT_WORDS = 1 << 18
#: A lucky position keeps more words than the mean. A cut is tried if this many times more would gain.
#: The factor is a rough guess.
LUCKY_CUT_FACTOR = 2


class Cut(NamedTuple):
    """A way to get a cell's code from that of a longer cell."""

    longer: Cell
    #: The words are kept that have a letter of one of these choices at the position that is dropped.
    choices: tuple[str, ...]
    #: The share of the words that the best position is sure to keep.
    sure_share: float


def cuts(cell: Cell) -> Iterator[Cut]:
    n, d, low, high, rc, *_ = cell
    # Under rc every position must keep its opposite, so only a middle one can go.
    if n == LONGEST or (rc and n % 2 == 1):
        return
    at_share, gc_share = (n + 1 - high) / (n + 1), (low + 1) / (n + 1)
    for letters, added_gc, share in (("AT", 0, at_share), ("CG", 1, gc_share)):
        longer = Cell(n + 1, d, low + added_gc, high + added_gc, rc=rc)
        yield Cut(longer._replace(d=d + 1), (letters,), 0 if rc else share)
        if not rc:
            yield Cut(longer, tuple(letters), share / 2)


def cut_code(catalog: Catalog, cell: Cell, cut: Cut) -> Code:
    """The cut at the position, and by the letters, that keep the most words. It is not verified yet."""
    parent = code_for(catalog, cut.longer)
    letters = parent.to_numpy()
    positions = [cell.n // 2] if cell.rc else range(cell.n + 1)

    def words_kept(position_and_choice: tuple[int, str]) -> int:
        position, choice = position_and_choice
        return sum(int(np.count_nonzero(letters[:, position] == ALPHABET.index(each))) for each in choice)

    position, choice = max(((place, each) for place in positions for each in cut.choices), key=words_kept)
    return derive(parent, [["keep", position, choice], ["delete", position]], cell.claims)


def promising_codes(catalog: Catalog, cell: Cell) -> Iterator[Code]:
    """The codes from those cuts that might beat the cell's own."""
    for cut in cuts(cell):
        parent_size = catalog.size(cut.longer)
        hoped_share = min(LUCKY_CUT_FACTOR * cut.sure_share, 1) if cut.sure_share else 1
        if parent_size <= MAX_CUT_WORDS and hoped_share * parent_size > catalog.size(cell):
            yield cut_code(catalog, cell, cut)


def shorter_cells(cell: Cell) -> Iterator[Cell]:
    """The cells that may get a code by cutting this cell's."""
    for lost_distance in (0, 1):
        for lost_gc in (0, 1):
            if shorter := neighbour(cell, -1, -lost_distance, -lost_gc):
                yield shorter
