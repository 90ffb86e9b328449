"""Measure a file of barcodes or an exported code, and check its claims.

FILE is a list, FASTA, a table, a sample sheet, a kit file, JSON or .xlsx, gzipped or not; - is
standard input. The claims are those that the file carries and those of the flags. With none, only
duplicates fail. The exit status is 0 if all holds, 1 if a claim fails, 2 if FILE cannot be read.
"""

import argparse
import contextlib
import json
import os
import re
import sys

from ..errors import ParameterError
from ._common import gc_or_percentages
from ._filters import add_filter_flags, filter_keywords


def slice_argument(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"([0-9]{1,9})[:-]([0-9]{1,9})", text)):
        raise argparse.ArgumentTypeError(f"must be FIRST:LAST, counted from 1, got {text!r}")
    return int(match[1]), int(match[2])


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", nargs="?", help="the file (default: standard input)")
    parser.add_argument(
        "--column", help="one set, by name or number; A+B takes two as dual indexes, and A,B as one set"
    )
    parser.add_argument(
        "--slice", type=slice_argument, metavar="FIRST:LAST", help="only these letters, counted from 1"
    )
    parser.add_argument("--against", metavar="OTHER", help="also find the closest pairs with another file")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.add_argument("--plot", metavar="FILE", help="draw the report as .png, .svg or .pdf")
    claims = parser.add_argument_group("claims")
    claims.add_argument("-n", type=int, help="word length")
    claims.add_argument("-d", type=int, help="minimum distance")
    claims.add_argument("-w", type=gc_or_percentages, help="GC-content: percentages, a count or LOW:HIGH")
    claims.add_argument("--rc", action="store_const", const=True, help="distance d from reverse complements")
    claims.add_argument("--reverse", action="store_const", const=True, help="distance d from reverses")
    claims.add_argument("--mismatches", type=int, metavar="M", help="no samples collide with M mismatches")
    claims.add_argument(
        "--rule",
        choices=("both", "either"),
        default="both",
        help="whether dual indexes collide when both do (the default) or when either does",
    )
    add_filter_flags(parser)


def run(args: argparse.Namespace) -> int:
    from ..plotting import prepare
    from ..verification import verify

    if args.file is None and (sys.stdin is None or sys.stdin.isatty()):
        raise ParameterError("verify needs a FILE, or words on standard input")
    if args.against == "-" and args.file in (None, "-"):
        raise ParameterError("only one of FILE and --against may be standard input")
    if args.plot is not None:
        prepare(args.plot)
    names = "n", "d", "w", "rc", "reverse", "mismatches", "rule", "column", "slice", "against"
    keywords = {name: getattr(args, name) for name in names} | filter_keywords(args)
    report = verify("-" if args.file is None else args.file, **keywords)
    text = json.dumps(report.to_dict()) if args.json else str(report)
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except BrokenPipeError:  # a reader that stops early must not turn a failure into status 0
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if args.plot is not None:
        report.plot(args.plot)
    return 0 if report.ok else 1
