"""Makes the codes for an edit metric."""

from catalog_building.job import Job
from dnacode import lexicode
from dnacode._model.cell import Cell
from dnacode.cataloguing.improving import is_optimal, planner_from
from dnacode.cataloguing.upkeep import Keeper
from dnacode.recipes import rebuild
from dnacode.searching import edits, methods
from dnacode.searching.entry import WORK_PER_EFFORT
from dnacode.searching.planner import MAX_ORBIT_WORDS
from dnacode.searching.runner import run_in_steps

#: An edit-metric code of up to so many words is soon found, and gets this share of the effort.
TINY_CODE, SHARE_OF_EFFORT = 8, 0.3
#: A cell's first scan may take so many times the work of its search, which then counts as so far on that no
#: other scan is due.
SCAN_OVER_SEARCH, TASKS_PAST_SCANS = 10, 17


def store_edit_lexicode(keeper: Keeper, cell: Cell, work: float) -> None:
    """A lexicode that is quick to list is listed, so that it need not be scanned again."""
    if methods.work_of_edit_scan(cell.claims) <= work:
        code = lexicode(**cell.claims.stated())
        keeper.offer(rebuild(edits.as_parent(code).recipe) if code.size <= MAX_ORBIT_WORDS else code)


def run(keeper: Keeper, job: Job) -> None:
    """A cell with no code of its own starts from its lexicode. A code that is too large to store stays so."""
    for cell in job.cells():
        if not keeper.catalog.entries_of(cell.free):
            store_edit_lexicode(keeper, cell, job.effort * WORK_PER_EFFORT * SCAN_OVER_SEARCH)
        size = keeper.catalog.size(cell)
        if size > MAX_ORBIT_WORDS or size not in job.words or is_optimal(keeper.catalog, cell):
            continue
        planner = planner_from(keeper.catalog, cell, job.seed)
        planner.planned = planner.absorbed = TASKS_PAST_SCANS
        effort = job.effort if size > TINY_CODE else SHARE_OF_EFFORT * job.effort
        best = next(
            best for best in run_in_steps(planner) if planner.absorbed_work >= effort * WORK_PER_EFFORT
        )
        if best is not None:
            keeper.offer(rebuild(best.recipe))
        keeper.save_if_due()
