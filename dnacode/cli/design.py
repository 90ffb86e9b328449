"""Design a set of barcodes for the bench.

Give two or three of -n, -d and --count: it finds the shortest length, the largest distance, or as many
barcodes as it can. Distance 3 corrects one error, 4 also detects two, and 5 corrects two. A request that
is not met exits with status 1, and names the nearest one that works.

examples:
  dnacode design -n 10 -d 4 --count 384 --max-run 2 --avoid GAATTC -o plates.csv
  dnacode design -d 3 --count 96 --metric seqlev -o plates.xlsx -o barcodes.fasta
  dnacode design -d 3 --count 192 --include in_use.csv -o plates.csv
  dnacode design -n 20 --count 200 --max-shared 8 --max-complement 7 --tm 50:54 -o primers.csv
  dnacode design --count 24 --pool freezer.xlsx -w any
  dnacode design --pool kit.csv --pools 8 --count 4 --chemistry xleap -o pools.csv
"""

import argparse
from typing import Any

from dnacode._model.chemistry import INSTRUMENTS
from dnacode._runtime.files import check_apart
from dnacode.designing.entry import conduct
from dnacode.designing.request import DEFAULT_GC, make_request
from dnacode.designing.unmet import UnmetRequest
from dnacode.errors import InfeasibleError, ParameterError
from dnacode.formats.writers import plates

from ._delivery import STANDARD_OUTPUT, Delivery, Status, checked_outputs
from ._flags import add_binding_flags, add_filter_flags, filter_keywords, gc_or_percentages, slice_argument
from ._messages import say, say_as_dnacode

DEFAULT_WELLS = 96
_KEYWORDS = ("count", "rc", "chemistry", "include", "pool", "pools", "column", "slice", "seed", "effort")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-n", type=int, help="barcode length, up to 32")
    parser.add_argument("-d", type=int, help="minimum distance: 2t + 1 corrects t errors")
    parser.add_argument("--count", type=int, help="how many barcodes, with those included")
    parser.add_argument(
        "-w",
        type=gc_or_percentages,
        default=DEFAULT_GC,
        help="GC-content: percentages, a count, LOW:HIGH or 'any' (default: %(default)s)",
    )
    parser.add_argument("--rc", action="store_true", help="keep distance d from all reverse complements too")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        action="append",
        help="an order sheet (.csv, .tsv, .xlsx) or the bare barcodes (.fasta, .txt, .json); "
        "may be repeated (default: print them)",
    )
    parser.add_argument("--wells", type=int, choices=plates.PLATES, help="wells on a plate (default 96)")
    parser.add_argument("--chemistry", metavar="NAME", help=f"keep the colour balance of {INSTRUMENTS}")
    parser.add_argument("--pools", type=int, metavar="K", help="make K disjoint pools of --count each")
    add_filter_flags(parser)
    add_binding_flags(parser)
    own = parser.add_argument_group("barcodes that you have, in any file that verify reads")
    own.add_argument("--include", metavar="FILE", help="keep all of these, of any lengths, and add to them")
    own.add_argument("--pool", metavar="FILE", help="choose only among these, which may be index pairs")
    own.add_argument("--column", help="one set of the file, by name or number; A,B takes two as one")
    own.add_argument(
        "--slice", type=slice_argument, metavar="FIRST:LAST", help="only these letters, counted from 1"
    )
    search = parser.add_argument_group("the search")
    search.add_argument("--seed", type=int, default=0, help="the same seed gives the same set (default 0)")
    search.add_argument("--effort", type=float, default=1, help="multiplies the work allowed (default 1)")


def _as_flag(name: str, value: Any) -> str:
    """A changed keyword, as the command takes it."""
    if name in ("n", "d", "w"):
        return f"-{name} {'any' if value is None else value}"
    if name in ("max_shared", "max_complement") and value is not None:
        return f"--{name.replace('_', '-')} {value}"
    return f"--count {value}" if name == "count" else f"no --{name.replace('_', '-')}"


def _checked_outputs(args: argparse.Namespace) -> list[str]:
    outputs = args.output or [STANDARD_OUTPUT]
    if args.wells and not any(map(plates.is_sheet, outputs)):
        raise ParameterError("--wells needs an order sheet: -o with .csv, .tsv or .xlsx")
    for output in outputs:
        for own in (args.include, args.pool):
            check_apart(output, own, "the barcodes that you have")
        if plates.is_sheet(output):
            plates.check_sheet(output, (args.count or 0) * (args.pools or 1))
            continue
        try:
            checked_outputs([output])
        except ParameterError as error:
            raise ParameterError(f"{error}; an order sheet may also be .xlsx") from None
    return outputs


def run(args: argparse.Namespace, delivery: Delivery) -> Status:
    outputs = _checked_outputs(args)
    keywords = {name: getattr(args, name) for name in _KEYWORDS} | filter_keywords(args)
    request = make_request(args.n, args.d, args.w, **keywords)
    for note in request.remarks.notes:
        say(f"note: {note}")
    for warning in request.remarks.warnings:
        say_as_dnacode(f"warning: {warning}")
    try:
        outcome = conduct(request)
    except UnmetRequest as error:
        raise InfeasibleError(error.explained(_as_flag)) from None
    for warning in outcome.warnings:
        say_as_dnacode(f"warning: {warning}")
    is_all_verified = outcome.verified == outcome.listing.size
    note = "verified" if is_all_verified else f"{outcome.verified:,} of them verified"
    delivery.words(outcome.listing, outputs, note, wells=args.wells or DEFAULT_WELLS, took_time=True)
    say("\n".join(outcome.summary))
    return Status.DONE
