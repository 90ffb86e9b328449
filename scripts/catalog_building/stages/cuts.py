"""Stores what can be cut from the codes of neighbouring cells."""

from catalog_building.job import Job
from dnacode.cataloguing.neighbours import promising_codes
from dnacode.cataloguing.upkeep import Keeper


def run(keeper: Keeper, job: Job) -> None:
    for cell in (cell for row in reversed(job.rows()) for cell in job.cells_of(row)):
        for code in promising_codes(keeper.catalog, cell):
            keeper.offer(code)
