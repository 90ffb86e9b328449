"""Prove dnacode/_bounds/exhaustive.csv again, or extend it.

    python scripts/exhaustive_table.py                  # exits with status 1 unless every row is proved
    python scripts/exhaustive_table.py --extend 10      # give each further cell about 10 seconds

A row is proved by a code of its size, and by an exhaustive search that finds none larger.
"""

import argparse
import itertools
import sys
from collections.abc import Iterator

from dnacode import lower_bound
from dnacode._bounds import exhaustive_table
from dnacode._bounds.problem import Problem
from dnacode._constructions.orbit_codes import listing_recipe
from dnacode._model.constraints import Constraints
from dnacode._runtime.work import MILLISECOND
from dnacode.bounds import upper_bound
from dnacode.catalog import shipped, store
from dnacode.catalog.entries import Cell
from dnacode.catalog.fitting import code_for
from dnacode.cataloguing.upkeep import Keeper
from dnacode.cli._flags import span_argument
from dnacode.code import make_code
from dnacode.recipes import rebuild
from dnacode.searching.exhaustive import LONGEST, search_exhaustively
from dnacode.verification.faults import fault

HEADER = """\
# The size of the largest code of each cell, from scripts/exhaustive_table.py, which also proves them again.
n,d,low,high,rc,reverse,size
"""
MIRRORS = ((), ("rc",), ("reverse",), ("rc", "reverse"))
NO_LIMIT = 2**62
#: No search has come to its end where a code has more words.
MOST_WORDS = 70


def claims_of(problem: Problem) -> Constraints:
    return Constraints(problem.n, problem.d, problem.w, problem.rc, problem.reverse)


def proved_size(problem: Problem, work: int, keeper: Keeper | None = None) -> int | None:
    """The size of the largest code, if the work is enough. It relies on no table and no other bound."""
    claims = claims_of(problem)
    known = size_in_catalogue(problem)
    words, is_complete = search_exhaustively(claims, known, work)
    if len(words):
        if problem_found := fault(make_code(words, claims)):
            sys.exit(f"{problem}: {problem_found}")
        if keeper is not None and not problem.reverse:
            keeper.offer(rebuild(listing_recipe(words, claims)))
    return max(known, len(words)) if is_complete else None


def size_in_catalogue(problem: Problem) -> int:
    """The size of the catalogue's code, verified. It has none under reverse."""
    if problem.reverse:
        return 0
    code = code_for(shipped(), Cell.of(claims_of(problem)))
    if problem_found := fault(code):
        sys.exit(f"{problem}: {problem_found}")
    return code.size


def columns(lengths: range) -> Iterator[Problem]:
    """Each choice of all parameters but d."""
    for n, mirrors in itertools.product(lengths, MIRRORS):
        for low, high in [*((w, w) for w in range(n // 2 + 1)), (0, n)]:
            problem = Problem(n, n, low, high, mirrors)
            if exhaustive_table.standard_form(problem) == problem:
                yield problem


def save(sizes: dict[Problem, int]) -> None:
    rows = [(*problem[:4], int(problem.rc), int(problem.reverse), size) for problem, size in sizes.items()]
    lines = [",".join(map(str, row)) + "\n" for row in sorted(rows)]
    exhaustive_table.TABLE.write_text(HEADER + "".join(lines))


def extend(lengths: range, seconds: float, keeper: Keeper) -> None:
    """Go down through d in each column, until a search fails. Cells that other bounds close are left out."""
    sizes = dict(exhaustive_table.sizes())
    for column in columns(lengths):
        for problem in (column._replace(d=d) for d in range(column.n, 0, -1)):
            arguments = claims_of(problem).stated()
            least = lower_bound(**arguments)
            if problem in sizes or least == upper_bound(**arguments):
                continue
            work = round(seconds * 1000 * MILLISECOND)
            size = proved_size(problem, work, keeper) if least <= MOST_WORDS else None
            if size is None:
                break
            print(problem, size, flush=True)
            sizes[problem] = size
            save(sizes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--extend", type=float, metavar="SECONDS")
    parser.add_argument("-n", type=span_argument, default=range(1, LONGEST + 1), help="LOW:HIGH")
    args = parser.parse_args()
    if args.extend is not None:
        with Keeper(store.SHIPPED) as keeper:
            extend(args.n, args.extend, keeper)
        return
    rows = {problem: size for problem, size in exhaustive_table.sizes().items() if problem.n in args.n}
    for problem, size in rows.items():
        if (proved := proved_size(problem, NO_LIMIT)) != size:
            sys.exit(f"{problem}: the table has {size}, and the search proves {proved}")
    print(f"all {len(rows)} rows are proved")


if __name__ == "__main__":
    main()
