"""Which cells a stage works on, and how hard."""

import dataclasses
import math
import statistics
from collections.abc import Iterator
from pathlib import Path

from dnacode._model.cell import Cell
from dnacode._model.metrics import Metric
from dnacode.catalog.entries import longest, neighbour
from dnacode.catalog.tables import Catalog
from dnacode.cataloguing.improving import is_optimal
from dnacode.cataloguing.upkeep import Keeper

#: The ranges of GC-content that are searched, as the shares of n that they leave out at each end.
MARGINS_OF_RANGES = (0.45, 0.4, 0.3)
#: A cell's size is compared with those at these steps of n, d and w to either side. In a sample of cells,
#: these told best where a further search would gain.
STEPS_TO_NEIGHBOURS = ((0, 0, 1), (0, 0, 2), (2, 1, 0), (2, 1, 1), (1, 1, 1), (0, 1, 2))


def lag(catalog: Catalog, cell: Cell) -> float:
    """How far a cell's size is below the middle of its neighbours', as a logarithm. It may be negative."""

    def log_size(other: Cell) -> float:
        return math.log(catalog.size(other) + 1)

    middles = []
    for steps in STEPS_TO_NEIGHBOURS:
        one, other = neighbour(cell, *steps), neighbour(cell, *(-step for step in steps))
        if one is not None and other is not None:
            middles.append((log_size(one) + log_size(other)) / 2)
    return statistics.mean(middles) - log_size(cell) if middles else 0


@dataclasses.dataclass(frozen=True)
class Job:
    """The fields are the flags of ``build_catalog.py``."""

    n: range
    d: range
    w: range | None
    words: range
    rc: bool | None
    metric: Metric
    half: bool
    lagging: float
    effort: float
    seed: int
    part: str
    catalog: Path

    def rows(self) -> list[Cell]:
        """This process's share of the rows. Those that pass their codes on to others come first."""
        every_row = [
            Cell.any_gc(n, d, rc, self.metric)
            for n in self.n
            for d in range(n, 0, -1)
            for rc in (True, False)
            if n <= longest(self.metric) and d in self.d and self.rc in (None, rc)
        ]
        part, parts = map(int, self.part.split("/"))
        return [
            row for row in every_row if (row.n + row.d) % parts == part - 1 and not row.is_served_by_hamming
        ]

    def cells_of(self, row: Cell) -> list[Cell]:
        """Each GC-content up to n // 2, any GC-content, and the usual ranges. An edit metric has only any."""
        if row.metric != Metric.HAMMING:
            return [row.free]
        if self.half:
            return [row.half]
        if self.w is not None:
            return [row.within(w, w) for w in self.w if w <= row.n // 2]
        margins = sorted({min(round(share * row.n), row.n // 2 - 1) for share in MARGINS_OF_RANGES} - {-1, 0})
        ranges = [row.within(margin, row.n - margin) for margin in margins]
        return [*(row.within(w, w) for w in range(row.n // 2 + 1)), row.free, *ranges]

    def cells(self) -> list[Cell]:
        return [cell for row in self.rows() for cell in self.cells_of(row)]

    def cells_to_search(self, keeper: Keeper) -> Iterator[Cell]:
        """The cells that the flags choose, unless they are optimal. Gains are saved meanwhile."""

        def is_due(cell: Cell) -> bool:
            return keeper.catalog.size(cell) in self.words and not is_optimal(keeper.catalog, cell)

        due = [cell for cell in self.cells() if is_due(cell)]
        if self.lagging < 1:
            by_lag = sorted(due, key=lambda cell: lag(keeper.catalog, cell), reverse=True)
            chosen = set(by_lag[: math.ceil(self.lagging * len(due))])
            due = [cell for cell in due if cell in chosen]
        for cell in due:
            if is_due(cell):
                yield cell
                keeper.save_if_due()
