"""Searches each cell, mostly under groups that it has not tried."""

import random

from catalog_building.job import Job
from catalog_building.parents import best_slice_among
from dnacode._constructions.coset_codes import coset_of
from dnacode._model.cell import Cell
from dnacode.cataloguing.improving import lend_group, planner_from
from dnacode.cataloguing.upkeep import Keeper
from dnacode.recipes import rebuild
from dnacode.searching.entry import WORK_PER_EFFORT
from dnacode.searching.planner import OPENING, Planner
from dnacode.searching.runner import run_in_steps
from dnacode.searching.tasks import FoundCode

#: A parent is sliced for every w if its first slice is this many times a cell's old size.
GAIN_WORTH_SLICING = 1.04


class ExploringPlanner(Planner):
    """A stored code has been polished before, and the large gains come from other groups."""

    POLISH_FACTOR = 0.15


def slice_for_whole_row(keeper: Keeper, row: Cell, found: FoundCode, seed: int) -> None:
    """If a code is a slice of a parent, seek that parent's best slice for each other GC-content."""
    if found.recipe["construction"] != "coset":
        return
    generator, parent = random.Random(seed), coset_of(found.recipe)
    for w in range(row.n // 2 + 1):
        if code := best_slice_among([parent], row.within(w, w), generator):
            keeper.offer(code)


def search_cell(keeper: Keeper, cell: Cell, effort: float, seed: int) -> None:
    planner = planner_from(keeper.catalog, cell, seed, ExploringPlanner)
    planner.planned = planner.absorbed = len(OPENING)  # the other stages have done the opening tasks
    size_before = keeper.catalog.size(cell)
    for best in run_in_steps(planner):
        if planner.absorbed_work >= effort * WORK_PER_EFFORT:
            if best is not None and best.size > size_before:
                keeper.offer(rebuild(best.recipe))
                lend_group(keeper, cell, best, seed)
                if best.size > GAIN_WORTH_SLICING * size_before:
                    slice_for_whole_row(keeper, cell.free, best, seed)
            return


def run(keeper: Keeper, job: Job) -> None:
    for cell in job.cells_to_search(keeper):
        search_cell(keeper, cell, job.effort, job.seed)
