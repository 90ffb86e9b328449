"""Polishes codes that a search takes to be too large for that, and other cosets that come near them."""

import random

from catalog_building.job import Job
from dnacode.catalog.fitting import code_for
from dnacode.cataloguing.improving import is_optimal
from dnacode.cataloguing.upkeep import Keeper
from dnacode.recipes import rebuild
from dnacode.searching import algebra, symmetry
from dnacode.searching.entry import WORK_PER_EFFORT
from dnacode.searching.tasks import WORK, Task

#: A coset with this share of the best size is polished too. Polishing lists the words, up to so many.
PROMISING_COSET, MOST_POLISHED_WORDS = 0.95, 8_000_000


def run(keeper: Keeper, job: Job) -> None:
    generator, work = random.Random(job.seed), round(job.effort * WORK_PER_EFFORT)
    for cell in job.cells():
        size = keeper.catalog.size(cell)
        if size not in job.words or size > MOST_POLISHED_WORDS or is_optimal(keeper.catalog, cell):
            continue
        starts = [code_for(keeper.catalog, cell)]
        drawn = algebra.additive(
            Task("additive", cell.claims, generator.getrandbits(64), 2 * WORK, size, size)
        )
        if drawn is not None and drawn.size >= PROMISING_COSET * size:
            starts.append(rebuild(drawn.recipe))
        for start in starts:
            task = Task("polish", cell.claims, generator.getrandbits(64), work, size, size)
            found = symmetry.polish_large_code(task, start)
            if found is not None and found.size > keeper.catalog.size(cell):
                keeper.offer(rebuild(found.recipe))
