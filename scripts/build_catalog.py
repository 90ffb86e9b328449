"""Improve the shipped catalogue, or make it anew. Each stage keeps what is there and stores only gains.

    python scripts/build_catalog.py parents             # classical families, their involutions and slices
    python scripts/build_catalog.py products
    python scripts/build_catalog.py lexicodes --effort 2
    python scripts/build_catalog.py search --effort 4 --seed 1 --part 1/2
    python scripts/build_catalog.py search --effort 8 --seed 2 --lagging 0.3
    python scripts/build_catalog.py groups --effort 2 --words 5:5000
    python scripts/build_catalog.py large --words 50000:2000000
    python scripts/build_catalog.py cuts
    python scripts/build_catalog.py edits --metric seqlev --effort 10       # and the same for levenshtein
    python scripts/build_catalog.py prune               # last, to keep the file small

Several processes may work on the file at once. The stage 'parents' needs igraph.
"""

import argparse
import itertools
import math
import random
import statistics
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from dnacode._constructions.centred_codes import CentredCoset
from dnacode._constructions.coset_codes import coset_of
from dnacode._constructions.cosets import Coset
from dnacode._constructions.lexicodes import lexicode
from dnacode._model.constraints import METRICS
from dnacode._runtime.work import MILLISECOND
from dnacode.catalog import store
from dnacode.catalog.entries import LONGEST, Cell, Entry, Row, longest
from dnacode.catalog.fitting import code_for
from dnacode.catalog.tables import Catalog, entry_table
from dnacode.cataloguing import parent_sources
from dnacode.cataloguing.centres import best_parts, centred_codes
from dnacode.cataloguing.group_library import GroupLibrary
from dnacode.cataloguing.improving import is_optimal, lend_group, planner_from
from dnacode.cataloguing.large_groups import best_under_large_groups
from dnacode.cataloguing.neighbours import promising_codes
from dnacode.cataloguing.parents import Parents, best_slice_among
from dnacode.cataloguing.upkeep import Keeper
from dnacode.cli._flags import span_argument
from dnacode.code import Code
from dnacode.product import product_code
from dnacode.recipes import rebuild
from dnacode.searching import algebra, edits, methods, symmetry
from dnacode.searching.entry import WORK_PER_EFFORT
from dnacode.searching.planner import MAX_ORBIT_WORDS, OPENING, Planner
from dnacode.searching.runner import run_in_steps
from dnacode.searching.tasks import WORK, FoundCode, Task

#: For each unit of effort: the divisors that are tried at each constacyclic length, the draws from each
#: random family, and the tasks that look for a larger parent of each row.
DIVISORS, DRAWS, GROWTH_TASKS = 512, 5000, 2
#: For each unit of effort, a row's slices are also sought in so many further draws of parents.
DRAWN_PARENTS = 3
#: The parts of a centred coset have held at most this share of the words of the code without rc.
SHARE_OF_PARTS = 0.42
#: Products win only near the ends of the scale of GC-content, so only ranges up to this are tried.
HIGHEST_GC_OF_PRODUCT_RANGES = 8
#: A lexicode with this share of the best size is varied, and polished for so many tasks.
PROMISING_LEXICODE, POLISHING_TASKS = 0.9, 2
#: A coset with this share of the best size is polished too. Polishing lists the words, up to so many.
PROMISING_COSET, MOST_POLISHED_WORDS = 0.95, 8_000_000
#: The ranges of GC-content that are searched, as the shares of n that they leave out at each end.
MARGINS_OF_RANGES = (0.45, 0.4, 0.3)
#: An edit-metric code of up to so many words is soon found, and gets this share of the effort.
TINY_CODE, SHARE_OF_EFFORT = 8, 0.3
#: A cell's size is compared with those at these steps of n, d and w to either side. In a sample of cells,
#: these told best where a further search would gain.
STEPS_TO_NEIGHBOURS = ((0, 0, 1), (0, 0, 2), (2, 1, 0), (2, 1, 1), (1, 1, 1), (0, 1, 2))
#: A cell's first scan may take so many times the work of its search, which then counts as so far on that no
#: other scan is due.
SCAN_OVER_SEARCH, TASKS_PAST_SCANS = 10, 17
#: No group that a search draws is nearly as large as a code with more words than this.
MOST_WORDS_UNDER_LARGE_GROUPS = 20_000
#: A parent is sliced for every w if its first slice is this many times a cell's old size.
GAIN_WORTH_SLICING = 1.04
#: An entry is kept if some cell gains this share of its words for each byte that the entry takes.
LEAST_GAIN_PER_BYTE = 0.01 / 1000
#: Up to this distance the entries are short and optimal, so any gain is kept.
HIGHEST_DISTANCE_OF_KNOWN_OPTIMA = 2
#: Up to this length, sizes are published for one w, or under an edit metric for any. Any such gain is kept.
LONGEST_PUBLISHED = 20


def rows(args: argparse.Namespace) -> list[Row]:
    """This process's share of the rows. Those that pass their codes on to others come first."""
    every_row = [
        Row(n, d, rc, args.metric)
        for n in args.n
        for d in range(n, 0, -1)
        for rc in (True, False)
        if n <= longest(args.metric) and d in args.d and args.rc in (None, rc)
    ]
    part, parts = map(int, args.part.split("/"))
    return [row for row in every_row if (row.n + row.d) % parts == part - 1 and not row.is_served_by_hamming]


def cells(row: Row, args: argparse.Namespace) -> list[Cell]:
    """Each GC-content up to n // 2, any GC-content, and the usual ranges. An edit metric has only any."""
    if row.metric != "hamming":
        return [row.free]
    if args.half:
        return [row.half]
    if args.w is not None:
        return [row.cell(w, w) for w in args.w if w <= row.n // 2]
    margins = sorted({min(round(share * row.n), row.n // 2 - 1) for share in MARGINS_OF_RANGES} - {-1, 0})
    ranges = [row.cell(margin, row.n - margin) for margin in margins]
    return [*(row.cell(w, w) for w in range(row.n // 2 + 1)), row.free, *ranges]


def family_members(parents: Parents, effort: float, generator: random.Random) -> Iterator[Coset]:
    yield from parent_sources.simplest_codes()
    yield from parent_sources.quadratic_residue_codes()
    yield from parent_sources.constacyclic_codes(round(effort * DIVISORS), generator)
    yield from parent_sources.u_u_plus_v_codes(parents)
    for _ in range(round(effort * DRAWS)):
        yield parent_sources.draw_quasi_twisted(generator)
        yield parent_sources.draw_construction_x(parents, generator)


def find_parents(catalog: Catalog, args: argparse.Namespace) -> Parents:
    generator = random.Random(args.seed)
    parents = Parents(generator)
    parents.add_those_of(catalog)
    for code in family_members(parents, args.effort, generator):
        parents.offer(code)
    for row in reversed(rows(args)):
        for _ in range(round(args.effort * GROWTH_TASKS)):
            parents.grow(row)
        if not row.rc and parents.dimension(row) > parents.dimension(row._replace(rc=True)):
            for code in parents.of(row):
                parents.add_mirrored(code, row.d)
    return parents


def store_slices(keeper: Keeper, codes: list[Coset], cell: Cell, generator: random.Random) -> None:
    """The cell's own coset is tried again too."""
    source = keeper.catalog.source(cell)
    recipe = source.entry.recipe if source and source.entry.cell.row == cell.row else {}
    own = [coset_of(recipe)] if recipe.get("construction") == "coset" else []
    code = best_slice_among(codes + own, cell, generator)
    if code is not None:
        keeper.offer(code)


def draw_centred(catalog: Catalog, parents: Parents, row: Row, generator: random.Random) -> set[CentredCoset]:
    """Codes for a row with rc, from the involutions of some codes without it."""
    plain = row._replace(rc=False)
    recipes = (entry.recipe for entry in catalog.entries_of(plain))
    stored = [recipe for recipe in recipes if recipe.get("ring") == "additive"]
    codes = [coset_of(recipe) for recipe in generator.sample(stored, min(len(stored), DRAWN_PARENTS))]
    codes += [parents.draw_longer_cut(plain) for _ in range(DRAWN_PARENTS)]
    codes.append(parents.draw_grown(plain))
    drawn = {centred for code in filter(None, codes) for centred in centred_codes(code, row.n, generator)}
    return {centred for centred in drawn if centred.coset.dimension >= parents.dimension(row) - 1}


def slice_parents(keeper: Keeper, parents: Parents, args: argparse.Namespace) -> None:
    generator = random.Random(args.seed)
    for row, _ in itertools.product(rows(args), range(math.ceil(args.effort))):
        codes = {*parents.of(row), *filter(None, (parents.draw_cut(row) for _ in range(DRAWN_PARENTS)))}
        centred = draw_centred(keeper.catalog, parents, row, generator) if row.rc else set()
        codes |= {each.coset for each in centred if each.coset.code_equals_its_reverse()}
        for cell in cells(row, args):
            store_slices(keeper, list(codes), cell, generator)
            for each in centred:
                size = keeper.catalog.size(cell)
                if size < SHARE_OF_PARTS * keeper.catalog.size(cell._replace(rc=False)):
                    keeper.offer(best_parts(each, cell, size, generator) or Code([], n=row.n))


def parents_stage(keeper: Keeper, args: argparse.Namespace) -> None:
    slice_parents(keeper, find_parents(keeper.catalog, args), args)


def products_stage(keeper: Keeper, args: argparse.Namespace) -> None:
    for row in rows(args):
        ends = range(min(HIGHEST_GC_OF_PRODUCT_RANGES, row.n // 2) + 1)
        low_ranges = [row.cell(low, high) for low, high in itertools.combinations(ends, 2)]
        for cell in cells(row, args) + low_ranges:
            if not is_optimal(keeper.catalog, cell):
                keeper.offer(product_code(cell.n, cell.d, cell.w, rc=cell.rc))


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


def lexicodes_stage(keeper: Keeper, args: argparse.Namespace) -> None:
    """The effort is about the seconds that a cell's scans may take."""
    work = round(args.effort * 1000 * MILLISECOND)
    for cell in (cell for row in rows(args) for cell in cells(row, args)):
        size = keeper.catalog.size(cell)
        if not is_optimal(keeper.catalog, cell) and (found := best_lexicode(cell, size, work, args.seed)):
            keeper.offer(rebuild(found.recipe))


class ExploringPlanner(Planner):
    """A stored code has been polished before, and the large gains come from other groups."""

    POLISH_FACTOR = 0.15


def slice_for_whole_row(keeper: Keeper, row: Row, found: FoundCode, seed: int) -> None:
    """If a code is a slice of a parent, seek that parent's best slice for each other GC-content."""
    if found.recipe["construction"] != "coset":
        return
    generator, parent = random.Random(seed), coset_of(found.recipe)
    for w in range(row.n // 2 + 1):
        if code := best_slice_among([parent], row.cell(w, w), generator):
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
                    slice_for_whole_row(keeper, cell.row, best, seed)
            return


def lag(catalog: Catalog, cell: Cell) -> float:
    """How far a cell's size is below the middle of its neighbours', as a logarithm. It may be negative."""

    def log_size(other: Cell) -> float:
        return math.log(catalog.size(other) + 1)

    middles = []
    for steps in STEPS_TO_NEIGHBOURS:
        one, other = cell.neighbour(*steps), cell.neighbour(*(-step for step in steps))
        if one is not None and other is not None:
            middles.append((log_size(one) + log_size(other)) / 2)
    return statistics.mean(middles) - log_size(cell) if middles else 0


def cells_to_search(keeper: Keeper, args: argparse.Namespace) -> Iterator[Cell]:
    """The cells that the flags choose, unless they are optimal. Gains are saved meanwhile."""

    def is_due(cell: Cell) -> bool:
        return keeper.catalog.size(cell) in args.words and not is_optimal(keeper.catalog, cell)

    due = [cell for row in rows(args) for cell in cells(row, args) if is_due(cell)]
    if args.lagging < 1:
        by_lag = sorted(due, key=lambda cell: lag(keeper.catalog, cell), reverse=True)
        chosen = set(by_lag[: math.ceil(args.lagging * len(due))])
        due = [cell for cell in due if cell in chosen]
    for cell in due:
        if is_due(cell):
            yield cell
            keeper.save_if_due()


def search_stage(keeper: Keeper, args: argparse.Namespace) -> None:
    for cell in cells_to_search(keeper, args):
        search_cell(keeper, cell, args.effort, args.seed)


def groups_stage(keeper: Keeper, args: argparse.Namespace) -> None:
    generator, library = random.Random(args.seed), GroupLibrary(keeper.catalog)
    for cell in cells_to_search(keeper, args):
        size = keeper.catalog.size(cell)
        if not 0 < size <= MOST_WORDS_UNDER_LARGE_GROUPS:
            continue
        found = best_under_large_groups(cell, size, library, args.effort * WORK_PER_EFFORT, generator)
        if found is not None and found.size > size:
            keeper.offer(rebuild(found.recipe))
            library.add(found.recipe)
            lend_group(keeper, cell, found, args.seed)


def large_stage(keeper: Keeper, args: argparse.Namespace) -> None:
    """Polish codes that a search takes to be too large for that, and other cosets that come near them."""
    generator, work = random.Random(args.seed), round(args.effort * WORK_PER_EFFORT)
    for cell in (cell for row in rows(args) for cell in cells(row, args)):
        size = keeper.catalog.size(cell)
        if size not in args.words or size > MOST_POLISHED_WORDS or is_optimal(keeper.catalog, cell):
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


def store_edit_lexicode(keeper: Keeper, cell: Cell, work: float) -> None:
    """A lexicode that is quick to list is listed, so that it need not be scanned again."""
    if methods.work_of_edit_scan(cell.claims) <= work:
        code = lexicode(**cell.claims.stated())
        keeper.offer(rebuild(edits.as_parent(code).recipe) if code.size <= MAX_ORBIT_WORDS else code)


def edits_stage(keeper: Keeper, args: argparse.Namespace) -> None:
    """A cell with no code of its own starts from its lexicode. A code that is too large to store stays so."""
    for cell in (cell for row in rows(args) for cell in cells(row, args)):
        if not keeper.catalog.entries_of(cell.row):
            store_edit_lexicode(keeper, cell, args.effort * WORK_PER_EFFORT * SCAN_OVER_SEARCH)
        size = keeper.catalog.size(cell)
        if size > MAX_ORBIT_WORDS or size not in args.words or is_optimal(keeper.catalog, cell):
            continue
        planner = planner_from(keeper.catalog, cell, args.seed)
        planner.planned = planner.absorbed = TASKS_PAST_SCANS
        effort = args.effort if size > TINY_CODE else SHARE_OF_EFFORT * args.effort
        best = next(
            best for best in run_in_steps(planner) if planner.absorbed_work >= effort * WORK_PER_EFFORT
        )
        if best is not None:
            keeper.offer(rebuild(best.recipe))
        keeper.save_if_due()


def cuts_stage(keeper: Keeper, args: argparse.Namespace) -> None:
    for cell in (cell for row in reversed(rows(args)) for cell in cells(row, args)):
        for code in promising_codes(keeper.catalog, cell):
            keeper.offer(code)


def entries_worth_keeping(catalog: Catalog, row: Row) -> list[Entry]:
    """Drop the entry that gains least for its bytes, again and again, while the rest come near to all."""
    kept = {entry: entry_table(entry).astype(float) for entry in catalog.entries_of(row)}
    inherited, complete = catalog.inherited_table(row).astype(float), catalog.table(row).astype(float)

    def gain_per_byte(entry: Entry) -> float:
        without_it = np.max([inherited, *(table for other, table in kept.items() if other != entry)], axis=0)
        is_best_at = kept[entry] > without_it
        gains_at_one_w = is_best_at.diagonal().any()
        may_be_published = gains_at_one_w if row.metric == "hamming" else is_best_at[0, row.n]
        if row.n <= LONGEST_PUBLISHED and may_be_published:
            return np.inf
        gains = 1 - without_it[is_best_at] / complete[is_best_at]
        return float(gains.max(initial=0)) / len(entry.recipe_json)

    while kept and gain_per_byte(least := min(kept, key=gain_per_byte)) < LEAST_GAIN_PER_BYTE:
        del kept[least]
    return list(kept)


def prune_stage(_keeper: Keeper, args: argparse.Namespace) -> None:
    with store.editing(args.catalog) as catalog:
        for row in rows(args):
            if row.d > HIGHEST_DISTANCE_OF_KNOWN_OPTIMA:
                catalog.replace_row(row, entries_worth_keeping(catalog, row))


STAGES = {
    "parents": parents_stage,
    "products": products_stage,
    "lexicodes": lexicodes_stage,
    "search": search_stage,
    "groups": groups_stage,
    "large": large_stage,
    "cuts": cuts_stage,
    "edits": edits_stage,
    "prune": prune_stage,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("stage", choices=STAGES)
    parser.add_argument("-n", type=span_argument, default=range(1, LONGEST + 1), help="LOW:HIGH")
    parser.add_argument("-d", type=span_argument, default=range(1, LONGEST + 1), help="LOW:HIGH")
    parser.add_argument("-w", type=span_argument, help="take only the cells with one w in LOW:HIGH")
    parser.add_argument(
        "--words", type=span_argument, default=range(4**LONGEST), help="search only cells of LOW:HIGH words"
    )
    parser.add_argument(
        "--rc", action=argparse.BooleanOptionalAction, help="take only rows with, or without, rc"
    )
    parser.add_argument("--metric", choices=METRICS, default="hamming")
    parser.add_argument("--half", action="store_true", help="take only the cells with w = n // 2")
    parser.add_argument(
        "--lagging", type=float, default=1, metavar="SHARE", help="search only the cells furthest behind"
    )
    parser.add_argument("--effort", type=float, default=1)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--part", default="1/1", metavar="K/N", help="do one of N shares of the work")
    parser.add_argument("--catalog", type=Path, default=store.SHIPPED)
    args = parser.parse_args()
    with Keeper(args.catalog) as keeper:
        STAGES[args.stage](keeper, args)


if __name__ == "__main__":
    main()
