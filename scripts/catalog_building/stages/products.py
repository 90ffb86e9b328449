"""Stores the product constructions."""

import itertools

from catalog_building.job import Job
from dnacode.cataloguing.improving import is_optimal
from dnacode.cataloguing.upkeep import Keeper
from dnacode.product import product_code

#: Products win only near the ends of the scale of GC-content, so only ranges up to this are tried.
HIGHEST_GC_OF_PRODUCT_RANGES = 8


def run(keeper: Keeper, job: Job) -> None:
    for row in job.rows():
        ends = range(min(HIGHEST_GC_OF_PRODUCT_RANGES, row.n // 2) + 1)
        low_ranges = [row.within(low, high) for low, high in itertools.combinations(ends, 2)]
        for cell in job.cells_of(row) + low_ranges:
            if not is_optimal(keeper.catalog, cell):
                keeper.offer(product_code(cell.n, cell.d, cell.w, rc=cell.rc))
