"""Stores the best of many lexicodes, polished."""

from catalog_building.job import Job
from dnacode._model.cell import Cell
from dnacode._runtime.work import MILLISECOND
from dnacode.cataloguing.improving import is_optimal
from dnacode.cataloguing.upkeep import Keeper
from dnacode.recipes import rebuild
from dnacode.searching import methods, symmetry
from dnacode.searching.planner import MAX_ORBIT_WORDS
from dnacode.searching.tasks import WORK, FoundCode, Task

#: A lexicode with this share of the best size is varied, and polished for so many tasks.
PROMISING_LEXICODE, POLISHING_TASKS = 0.9, 2


def best_lexicode(cell: Cell, size_to_beat: int, work: int, seed: int) -> FoundCode | None:
    """One scan, if the work allows it. If that comes near, more scans follow, and then polishing."""
    scan_work = methods.work_of_scan(cell.claims)
    if scan_work > work:
        return None
    found = methods.lexicodes(Task("lexicodes", cell.claims, seed, int(scan_work), 0, 0))
    if found is None or found.size < PROMISING_LEXICODE * size_to_beat:
        return None
    found = methods.lexicodes(Task("lexicodes", cell.claims, seed, work, 0, 0)) or found
    words_with_images = 2 * found.size if cell.rc else found.size
    for number in range(POLISHING_TASKS if words_with_images <= MAX_ORBIT_WORDS else 0):
        polished = symmetry.polish(Task("polish", cell.claims, seed + number, WORK, 0, 0, found))
        if polished is not None and polished.size > found.size:
            found = polished
    return found


def run(keeper: Keeper, job: Job) -> None:
    """The effort is about the seconds that a cell's scans may take."""
    work = round(job.effort * 1000 * MILLISECOND)
    for cell in job.cells():
        size = keeper.catalog.size(cell)
        if not is_optimal(keeper.catalog, cell) and (found := best_lexicode(cell, size, work, job.seed)):
            keeper.offer(rebuild(found.recipe))
