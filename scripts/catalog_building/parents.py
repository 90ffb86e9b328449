"""Keeps the best additive codes of each row, and slices them for every GC-content.

A parent for a row with rc equals its reverse. A parent is passed on to the rows beside it by shortening and
puncturing, so a few good codes give parents to all.
"""

import contextlib
import itertools
import math
import random
from collections.abc import Iterable, Iterator

from dnacode._constructions.coset_codes import best_slice, coset_code, coset_of
from dnacode._constructions.coset_distance import has_distance
from dnacode._constructions.cosets import Coset
from dnacode._math import gf2
from dnacode._model.cell import Cell
from dnacode._model.planes import template_of
from dnacode._runtime.work import MILLISECOND
from dnacode.catalog.entries import LONGEST
from dnacode.catalog.tables import Catalog
from dnacode.code import Code
from dnacode.errors import LimitError
from dnacode.searching.algebra import additive
from dnacode.searching.tasks import WORK, Task

from .involutions import mirrored_codes

#: A row keeps so many parents of its greatest dimension, since equal codes differ in their slices.
PARENTS_PER_ROW = 4
#: Other parents for a row are cut from codes that are up to so many positions longer.
MOST_POSITIONS_CUT = 6
#: The work of a first look for each parent's best slice, and of a second look at the best of those.
QUICK_SLICE_WORK, THOROUGH_SLICE_WORK = 3 * MILLISECOND, 20 * MILLISECOND


def _code_alone(coset: Coset) -> Coset:
    """The code of a coset, with a basis that is the same for equal codes."""
    return Coset(coset.n, tuple(gf2.reduced_echelon_form(coset.rows)))


def _with_half_conjugated(code: Coset) -> Coset:
    """The code with C and G exchanged in its last n // 2 positions. Many twisted codes need this for rc."""
    half = gf2.all_ones(code.n // 2)
    return Coset(code.n, tuple(row ^ (template_of(row) & half) for row in code.rows))


def _cuts(row: Cell, code: Coset, generator: random.Random) -> Iterator[tuple[Cell, Coset]]:
    """The parents that a code gives to other rows. Each loses one position, or two opposite ones."""
    n, d, rc = row.n, row.d, row.rc
    yield Cell.any_gc(n, d - 1, rc), code
    if not rc:
        position = generator.randrange(n)
        yield Cell.any_gc(n - 1, d, rc), code.shortened(position)
        yield Cell.any_gc(n - 1, d - 1, rc), code.punctured(position)
        return
    yield Cell.any_gc(n, d, False), code
    if n % 2 == 1:
        yield Cell.any_gc(n - 1, d, rc), code.shortened(n // 2)
        yield Cell.any_gc(n - 1, d - 1, rc), code.punctured(n // 2)
    if n > 2:
        right = generator.randrange(n // 2)
        left = n - 1 - right
        yield Cell.any_gc(n - 2, d, rc), code.shortened(left).shortened(right)
        yield Cell.any_gc(n - 2, d - 2, rc), code.punctured(left).punctured(right)


def _can_be_cut(row: Cell, wanted: Cell) -> bool:
    """Under rc, positions go in pairs, except for the middle one."""
    lacks_middle = row.rc and row.n % 2 < wanted.n % 2
    return row.n >= wanted.n and row.d >= wanted.d and not lacks_middle


class Parents:
    """The additive codes of greatest dimension that are known, by row."""

    def __init__(self, generator: random.Random) -> None:
        self._generator = generator
        self._codes: dict[Cell, list[Coset]] = {}

    def of(self, row: Cell) -> list[Coset]:
        return list(self._codes.get(row, []))

    def dimension(self, row: Cell) -> int:
        return len(self._codes[row][0].rows) if row in self._codes else 0

    def add_those_of(self, catalog: Catalog) -> None:
        for entry in sorted(catalog, key=lambda each: -each.size):
            recipe = entry.recipe
            if recipe["construction"] == "coset" and not coset_of(recipe).z4:
                self.add(entry.cell.free, coset_of(recipe))

    def _has_room_for(self, row: Cell, dimension: int) -> bool:
        if dimension == self.dimension(row):
            return 0 < len(self.of(row)) < PARENTS_PER_ROW
        return dimension > self.dimension(row)

    def add(self, row: Cell, coset: Coset) -> None:
        """Keep a code that is known to suit a row, if it is among the best, and pass it on."""
        waiting = [(row, coset)]
        while waiting:
            row, coset = waiting.pop(0)
            if not 1 <= row.d <= row.n:
                continue
            code = _code_alone(coset)
            if code in self.of(row) or not self._has_room_for(row, len(code.rows)):
                continue
            equals = [other for other in self.of(row) if len(other.rows) == len(code.rows)]
            self._codes[row] = [*equals, code]
            waiting += _cuts(row, code, self._generator)

    def _offer_to(self, code: Coset, rc: bool) -> None:
        n, dimension = code.n, len(gf2.echelon_form(code.rows))
        # It is of use only at a distance where every known code is smaller.
        d = 1
        while self.dimension(Cell.any_gc(n, d, rc)) >= dimension:
            d += 1
        with contextlib.suppress(LimitError):  # a distance that cannot be proved is of no use
            while d <= n and has_distance(code, d):
                self.add(Cell.any_gc(n, d, rc), code)
                d += 1

    def offer(self, code: Coset) -> None:
        """Add a code wherever it is larger than those known, and its distance can be proved."""
        if not any(code.rows):
            return
        self._offer_to(code, rc=False)
        for version in (code, _with_half_conjugated(code)):
            if version.code_equals_its_reverse():
                self._offer_to(version, rc=True)

    def grow(self, row: Cell) -> None:
        """Spend one task of a search on looking for a larger code."""
        size = 2 ** (self.dimension(row) + 1)
        if row.rc:
            size //= 2
        seed = self._generator.getrandbits(64)
        found = additive(Task("additive", row.free.claims, seed, WORK, size, size))
        if found is not None:
            self.add(row, coset_of(found.recipe))

    def add_mirrored(self, code: Coset, d: int) -> None:
        """Add the parents for rc that the involutions of a code of distance d give."""
        for centred in mirrored_codes(code, self._generator):
            for left in range(min(centred.centre_length, 1) + 1):
                for punctured in range(min(centred.centre_length - left, d - 1) + 1):
                    cut = centred.coset
                    for count in range(centred.centre_length - left):
                        position = centred.outer_pairs
                        cut = cut.punctured(position) if count < punctured else cut.shortened(position)
                    if cut.code_equals_its_reverse():
                        self.add(Cell.any_gc(cut.n, d - punctured, True), cut)

    def _cut_down(self, row: Cell, code: Coset, wanted: Cell) -> Coset:
        """A code that ``_can_be_cut`` for another row, after random cuts."""
        while row.n > wanted.n:
            cuts = _cuts(row, code, self._generator)
            usable = [
                (to, cut) for to, cut in cuts if to.n < row.n and to.rc == row.rc and _can_be_cut(to, wanted)
            ]
            row, code = max(usable, key=lambda choice: (choice[1].dimension, self._generator.random()))
        return _code_alone(code)

    def _draw_longer(self, wanted: Cell) -> tuple[Cell, Coset] | None:
        """A parent of a row at least as long, whose dimension is enough to leave a good code when cut."""
        choices = []
        for extra, spare in itertools.product(range(MOST_POSITIONS_CUT + 1), repeat=2):
            row = Cell.any_gc(wanted.n + extra, wanted.d + spare, wanted.rc)
            sure_dimension = self.dimension(row) - 2 * max(extra - spare, 0)
            if _can_be_cut(row, wanted) and sure_dimension >= self.dimension(wanted) - 1:
                choices += [(row, code) for code in self.of(row)]
        return self._generator.choice(choices) if choices else None

    def draw_cut(self, row: Cell) -> Coset | None:
        """Another code for a row, from new random cuts. Its slices may be larger."""
        longer = self._draw_longer(row)
        return None if longer is None else self._cut_down(*longer, row)

    def draw_grown(self, row: Cell) -> Coset | None:
        """Another code for a row, from one task of a search for a large slice."""
        claims = row.half.claims
        mean_slice = 2 ** self.dimension(row) * math.comb(row.n, row.n // 2) // 2**row.n
        found = additive(Task("additive", claims, self._generator.getrandbits(64), WORK, 0, 2 * mean_slice))
        return None if found is None else _code_alone(coset_of(found.recipe))

    def draw_longer_cut(self, row: Cell) -> Coset | None:
        """``draw_cut`` for a random length, which is at least that of the row."""
        extra = self._generator.choice((0, self._generator.randrange(MOST_POSITIONS_CUT)))
        return self.draw_cut(row._replace(n=min(row.n + extra, LONGEST)))


def best_slice_among(codes: Iterable[Coset], cell: Cell, generator: random.Random) -> Code | None:
    """The largest slice that is found in some codes that suit a cell's row."""

    def sliced(code: Coset, work: int) -> Coset | None:
        return best_slice(code, cell.claims, generator.getrandbits(64), work)

    def size(coset: Coset) -> int:
        # Under rc this counts both words of a pair, which is quicker and ranks the cosets almost alike.
        return sum(coset.gc_counts()[cell.low : cell.high + 1])

    best = max(filter(None, (sliced(code, QUICK_SLICE_WORK) for code in codes)), key=size, default=None)
    if best is None:
        return None
    return coset_code(sliced(best, THOROUGH_SLICE_WORK) or best, cell.claims)
