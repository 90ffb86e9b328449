"""Searches each cell under groups that are nearly as large as its code."""

import random

from catalog_building.group_library import GroupLibrary
from catalog_building.job import Job
from catalog_building.large_groups import best_under_large_groups
from dnacode.cataloguing.improving import lend_group
from dnacode.cataloguing.upkeep import Keeper
from dnacode.recipes import rebuild
from dnacode.searching.entry import WORK_PER_EFFORT

#: No group that a search draws is nearly as large as a code with more words than this.
MOST_WORDS_UNDER_LARGE_GROUPS = 20_000


def run(keeper: Keeper, job: Job) -> None:
    generator, library = random.Random(job.seed), GroupLibrary(keeper.catalog)
    for cell in job.cells_to_search(keeper):
        size = keeper.catalog.size(cell)
        if not 0 < size <= MOST_WORDS_UNDER_LARGE_GROUPS:
            continue
        found = best_under_large_groups(cell, size, library, job.effort * WORK_PER_EFFORT, generator)
        if found is not None and found.size > size:
            keeper.offer(rebuild(found.recipe))
            library.add(found.recipe)
            lend_group(keeper, cell, found, job.seed)
