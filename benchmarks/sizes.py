"""Set the catalogue's sizes beside the paper's and the best that we could find elsewhere.

python benchmarks/sizes.py > docs/sizes.md
"""

import csv
import math
import statistics
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from dnacode import catalog
from dnacode._model.cell import Cell

HERE = Path(__file__).resolve().parent
#: For smaller distances the paper gives the exact sizes.
LEAST_D = 3
#: The lengths and distances over which codes with rc are compared with those without.
MIRRORED_LENGTHS, MIRRORED_DISTANCES = range(13, 21), range(3, 11)


def read_table(path: Path) -> dict[Cell, dict[str, str]]:
    """The rows of a CSV file of sizes."""
    table = {}
    with open(path) as file:
        for row in csv.DictReader(line for line in file if not line.startswith("#")):
            cell = Cell.any_gc(int(row["n"]), int(row["d"]), row.get("rc") == "1")
            if cell.d >= LEAST_D:
                table[cell] = row
    return table


PAPER = read_table(HERE.parent / "examples" / "king_tables.csv")
ELSEWHERE = read_table(HERE / "published_sizes.csv")
LEVENSHTEIN = read_table(HERE / "published_edit_sizes.csv")
LINEAR = read_table(HERE / "gf4_dimensions.csv")


def our_size(cell: Cell) -> int:
    """Where the source took the best GC-content, so do we."""
    is_best_over_w = cell in ELSEWHERE and "best over w" in ELSEWHERE[cell]["source"]
    gc_contents = range(cell.n + 1) if is_best_over_w else [cell.n // 2]
    return max(catalog.size(cell.n, cell.d, w, rc=cell.rc) for w in gc_contents)


def ratio(cell: Cell) -> float:
    """Our size over the one found elsewhere."""
    return our_size(cell) / int(ELSEWHERE[cell]["size"])


def is_weak(cell: Cell) -> bool:
    """Whether the size found elsewhere is old or only implied."""
    return ELSEWHERE[cell]["weak"] == "1"


def levenshtein_size(cell: Cell) -> int:
    return catalog.size(cell.n, cell.d, None, metric="levenshtein")


def ratio_to_linear(cell: Cell, w: int) -> float:
    """Our size over the one that some coset of the best known linear code must have."""
    implied = math.ceil(Fraction(4 ** int(LINEAR[cell]["k"]) * math.comb(cell.n, w), 2**cell.n))
    return catalog.size(cell.n, cell.d, w) / implied


def summary() -> Iterator[str]:
    yield "| Values found elsewhere | Cells | Passed | Equalled | Short | Least ratio | Geometric mean |"
    yield "|---|--:|--:|--:|--:|--:|--:|"
    groups = {
        "n up to 12": [ratio(cell) for cell in ELSEWHERE if cell.n <= 12],
        "n from 13 to 20": [ratio(cell) for cell in ELSEWHERE if cell.n > 12],
        "n up to 20, not weak": [ratio(cell) for cell in ELSEWHERE if not is_weak(cell)],
        "n from 21 to 32, implied by linear codes": [ratio_to_linear(cell, cell.n // 2) for cell in LINEAR],
        "[Levenshtein distance](#under-levenshtein-distance)": [
            levenshtein_size(cell) / int(row["size"]) for cell, row in LEVENSHTEIN.items()
        ],
    }
    for name, ratios in groups.items():
        passed = sum(1 for each in ratios if each > 1)
        equalled = ratios.count(1)
        short = sum(1 for each in ratios if each < 1)
        least, mean = min(ratios), statistics.geometric_mean(ratios)
        yield f"| {name} | {len(ratios)} | {passed} | {equalled} | {short} | {least:.3f} | {mean:.2f} |"


def share_with_rc() -> Iterator[str]:
    lengths, distances = MIRRORED_LENGTHS, MIRRORED_DISTANCES
    mean = statistics.geometric_mean(
        2 * catalog.size(n, d, rc=True) / catalog.size(n, d) for n in lengths for d in distances
    )
    yield "\nThe largest code with `rc` has at most half the words of the largest without."
    yield f"For n from {lengths[0]} to {lengths[-1]} and d from {distances[0]} to {distances[-1]},"
    yield f"ours have {mean:.3f} of half, in the geometric mean."


def shown(ratio: float) -> str:
    return f"**{ratio:.3f}**" if ratio < 1 else f"{ratio:.3f}"


def elsewhere_columns(cell: Cell) -> str:
    """The size found elsewhere, our ratio to it, and its source."""
    if cell not in ELSEWHERE:
        return " | | "
    row = ELSEWHERE[cell]
    source = f"{row['source']}; weak" if is_weak(cell) else row["source"]
    return f"{int(row['size']):,} | {shown(ratio(cell))} | {source}"


def rows(cells: list[Cell]) -> Iterator[str]:
    yield "| n | d | Ours | Paper | Elsewhere | Ratio | Source |"
    yield "|--:|--:|--:|--:|--:|--:|---|"
    for cell in cells:
        paper = f"{int(PAPER[cell]['size']):,}" if cell in PAPER else ""
        yield f"| {cell.n} | {cell.d} | {our_size(cell):,} | {paper} | {elsewhere_columns(cell)} |"


def levenshtein_rows() -> Iterator[str]:
    yield "| n | d | Ours | Elsewhere | Ratio |"
    yield "|--:|--:|--:|--:|--:|"
    for cell, row in LEVENSHTEIN.items():
        ours, theirs = levenshtein_size(cell), int(row["size"])
        yield f"| {cell.n} | {cell.d} | {ours:,} | {theirs:,} | {shown(ours / theirs)} |"


def page() -> Iterator[str]:
    yield "# Sizes beside those found elsewhere\n"
    yield "Written by `python benchmarks/sizes.py`. Shortfalls are in bold. Our codes have w = n // 2, unless"
    yield "the source took the best GC-content. [The catalogue](catalog.md#sizes) describes the sources.\n"
    yield from summary()
    yield from share_with_rc()
    for title, rc in [("Without `rc`", False), ("With `rc`", True)]:
        yield f"\n## {title}\n"
        yield from rows(sorted(cell for cell in PAPER | ELSEWHERE if cell.rc == rc))
    yield "\n## Under Levenshtein distance\n"
    yield "These codes have any GC-content, and no `rc`.\n"
    yield from levenshtein_rows()


if __name__ == "__main__":
    print("\n".join(page()))
