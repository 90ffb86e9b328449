"""Get a code from the catalogue, check its entries, or search for larger ones.

The catalogue has a code for every n up to 32, every d and every w, and up to n = 16 for the edit metrics too.
'check' takes all entries that suit -n, -d, --rc and --metric, whatever their w. 'improve' stores verified
gains in the file that --catalog names, which starts as a copy of the shipped catalogue.

examples:
  dnacode catalog get -n 12 -d 6 -o code.fasta
  dnacode catalog get -n 24 -d 14 -w 10:14 --rc
  dnacode catalog get -n 12 -d 5 -w any --metric levenshtein
  dnacode catalog check
  dnacode catalog improve -n 13:14 -d 8 --effort 600 --catalog mine.jsonl
"""

import argparse
from collections.abc import Iterator

from dnacode._model.cell import Cell
from dnacode._model.constraints import integer
from dnacode._model.metrics import Metric
from dnacode._runtime.files import check_writable
from dnacode._runtime.progress import progress
from dnacode.catalog import store
from dnacode.catalog.fitting import code_for
from dnacode.catalog.tables import Catalog
from dnacode.cataloguing import improving, upkeep
from dnacode.errors import InfeasibleError, ParameterError
from dnacode.formats.writers.listing import Listing
from dnacode.recipes import describe
from dnacode.searching.entry import DEFAULT_EFFORT, work_of

from ._delivery import Delivery, Status, checked_outputs
from ._flags import add_cell_flags, add_output_flag, add_search_flags, chosen_cells, executor_of, is_chosen
from ._messages import printable, say


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=ACTIONS)
    add_cell_flags(parser)
    add_output_flag(parser)
    parser.add_argument(
        "--pairwise",
        type=int,
        metavar="WORDS",
        help="check larger algebraic codes from their structure, not pair by pair "
        f"(default {upkeep.PAIRWISE_LIMIT:,})",
    )
    add_search_flags(parser)
    parser.set_defaults(seed=None)


def _get(args: argparse.Namespace, delivery: Delivery) -> Status:
    args.rc = bool(args.rc)
    cell, *others = chosen_cells(args)
    if others:
        raise ParameterError("'get' needs one n and one d")
    outputs = checked_outputs(args.output)
    catalog = upkeep.usable(args.catalog, [cell])
    code = code_for(catalog, cell)
    if code.recipe is None:
        raise InfeasibleError(f"{args.catalog or 'the catalogue'} has no code for {cell}")
    if args.w == "half" and cell.metric != Metric.HAMMING:
        with_any_gc = catalog.size(cell.free)
        say(f"note: these words have GC-content {cell.low}; -w any gives {with_any_gc:,} words")
    delivery.words(Listing.of(code), outputs, describe(code.recipe))
    return Status.DONE


def _owed(cells: list[Cell]) -> Iterator[Cell]:
    """Under an edit metric a slice may be empty, and with rc there may be no word at all."""
    for cell in cells:
        if cell.metric == Metric.HAMMING:
            yield cell
        elif not cell.rc:
            yield cell.free


def _check(args: argparse.Namespace, delivery: Delivery) -> Status:
    cells, catalog = chosen_cells(args), store.load(args.catalog or store.SHIPPED)
    pairwise = integer("--pairwise", upkeep.PAIRWISE_LIMIT if args.pairwise is None else args.pairwise, 0)
    in_chosen_rows = [entry for entry in catalog if is_chosen(entry.cell.free, args)]
    entries = sorted({*in_chosen_rows, *upkeep.entries_serving(catalog, cells)})
    faults = [f"{cell}: it is missing" for cell in _owed(cells) if catalog.source(cell) is None]
    total = len(entries) + len(faults)
    with progress("checking") as report:
        for done, entry in enumerate(entries):
            report(done / len(entries), str(entry.cell))
            if found := upkeep.entry_fault(entry, pairwise):
                faults.append(f"{entry.cell}: {found}")
    for fault in faults:
        delivery.print(printable(fault))
    say(f"{total - len(faults)} of {total} entries hold")
    return Status.FAILED if faults else Status.DONE


def _improve(args: argparse.Namespace, delivery: Delivery) -> Status:
    if args.catalog is None:
        raise ParameterError("'improve' needs --catalog FILE, where it stores its gains")
    cells, seed, path = chosen_cells(args), integer("seed", args.seed or 0, 0), args.catalog
    work = work_of(DEFAULT_EFFORT if args.effort is None else args.effort)
    check_writable(path)
    upkeep.start_as_shipped(path)
    improved = set()
    with upkeep.Keeper(path) as keeper, executor_of(args) as executor:
        before = Catalog(keeper.catalog)
        upkeep.check_counts(path, before)
        for cell in cells:
            for gainer in improving.improve(keeper, cell, seed, work, executor):
                delivery.print(f"{gainer}: {before.size(gainer):,} -> {keeper.catalog.size(gainer):,}")
                improved.add(gainer)
    say(f"{len(improved)} entries improved")
    return Status.DONE


ACTIONS = {"get": _get, "check": _check, "improve": _improve}
OWN_FLAGS = {"get": ["output"], "check": ["pairwise"], "improve": ["seed", "effort", "workers", "scheduler"]}


def run(args: argparse.Namespace, delivery: Delivery) -> Status:
    for action, names in OWN_FLAGS.items():
        for name in names:
            if action != args.action and getattr(args, name) is not None:
                flag = "-o" if name == "output" else f"--{name}"
                raise ParameterError(f"{flag} goes with '{action}' only")
    return ACTIONS[args.action](args, delivery)
