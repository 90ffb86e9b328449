"""Improve dnacode/designing/additive.csv, or make it anew, from the catalogue and by search.

    python scripts/additive_table.py [SEED [LONGEST [TASKS]]]

Each n up to LONGEST and each d gets TASKS short searches for a code with one more row.
"""

import sys

from dnacode import catalog
from dnacode._constructions.coset_codes import coset_of
from dnacode._constructions.coset_distance import has_distance
from dnacode._constructions.cosets import Coset
from dnacode._math import gf2
from dnacode._model.constraints import Constraints
from dnacode._model.planes import word_of
from dnacode._model.words import MAX_PACKED_LENGTH
from dnacode.designing.additive import TABLE, AdditiveCode, best_code, table
from dnacode.searching.algebra import additive
from dnacode.searching.tasks import WORK, Task

#: Codes with more rows have more words than a design may ask for, so the search leaves them be.
ENOUGH_ROWS = 28
#: The search also leaves out the distances that are over this share of the length, whose codes are tiny.
MAX_RELATIVE_DISTANCE = 7 / 8
#: The trivial codes serve for shorter words, and for lesser distances.
SHORTEST = 4
LEAST_D = 3
HEADER = """\
# Additive codes over GF(4), from scripts/additive_table.py. A row is template << 32 | fill, in hexadecimal.
n,d,rows
"""


def in_each_plane(binary_rows: list[int]) -> tuple[int, ...]:
    """The rows of the additive code whose two planes each come from one binary code."""
    return (*(word_of(0, row) for row in binary_rows), *(word_of(row, 0) for row in binary_rows))


def trivial_codes() -> list[AdditiveCode]:
    """The whole space, the words whose letters add up to zero, and the repetition code."""
    n = MAX_PACKED_LENGTH
    return [
        AdditiveCode(n, 1, in_each_plane([1 << bit for bit in range(n)])),
        AdditiveCode(n, 2, in_each_plane([0b11 << bit for bit in range(n - 1)])),
        AdditiveCode(n, n, in_each_plane([gf2.all_ones(n)])),
    ]


def best_dimension(codes: list[AdditiveCode], n: int, d: int) -> int:
    return best_code(codes, n, d).dimension_at(n, d)


def offer(codes: list[AdditiveCode], coset: Coset, d: int) -> None:
    """Add a coset's code to the list if it is better and its distance is proved. Drop those it implies."""
    n, rows = coset.n, tuple(gf2.echelon_form(coset.rows))
    if coset.z4 or len(rows) <= best_dimension(codes, n, d):
        return
    if not has_distance(Coset(n, rows), d):
        return
    new = AdditiveCode(n, d, rows)
    codes[:] = [old for old in codes if new.dimension_at(old.n, old.d) < len(old.rows)]
    codes.append(new)


def search_for_one_more_row(codes: list[AdditiveCode], n: int, d: int, seed: int) -> None:
    dimension = best_dimension(codes, n, d)
    if dimension >= ENOUGH_ROWS or d > MAX_RELATIVE_DISTANCE * n:
        return
    wanted_size = 2 ** (dimension + 1)
    found = additive(Task("additive", Constraints(n, d), seed, WORK, wanted_size, wanted_size))
    if found is not None:
        offer(codes, coset_of(found.recipe), d)


def save(codes: list[AdditiveCode]) -> None:
    lines = [HEADER]
    for code in sorted(codes):
        rows = " ".join(f"{row:x}" for row in code.rows)
        lines.append(f"{code.n},{code.d},{rows}\n")
    TABLE.write_text("".join(lines))


def main(seed: int = 0, longest: int = MAX_PACKED_LENGTH, tasks: int = 1) -> None:
    codes = table() if TABLE.exists() else trivial_codes()
    for entry in catalog.shipped():
        if entry.recipe["construction"] == "coset":
            offer(codes, coset_of(entry.recipe), entry.cell.d)
    for n in reversed(range(SHORTEST, longest + 1)):
        for d in reversed(range(LEAST_D, n)):
            for _ in range(tasks):
                seed += 1
                search_for_one_more_row(codes, n, d, seed)
    save(codes)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
