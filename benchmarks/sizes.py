"""Set the catalogue's sizes beside the paper's and the best that we could find elsewhere.

python benchmarks/sizes.py > docs/sizes.md
"""

import csv
import statistics
from collections.abc import Iterator
from pathlib import Path

from dnacode import catalog
from dnacode.catalog.entries import Row

HERE = Path(__file__).resolve().parent
#: For smaller distances the paper gives the exact sizes.
LEAST_D = 3


def read_table(path: Path) -> dict[Row, dict[str, str]]:
    """The rows of a CSV file of sizes."""
    table = {}
    with open(path) as file:
        for row in csv.DictReader(line for line in file if not line.startswith("#")):
            cell = Row(int(row["n"]), int(row["d"]), row["rc"] == "1")
            if cell.d >= LEAST_D:
                table[cell] = row
    return table


PAPER = read_table(HERE.parent / "examples" / "king_tables.csv")
ELSEWHERE = read_table(HERE / "published_sizes.csv")


def our_size(cell: Row) -> int:
    """Where the source took the best GC-content, so do we."""
    is_best_over_w = cell in ELSEWHERE and "best over w" in ELSEWHERE[cell]["source"]
    gc_contents = range(cell.n + 1) if is_best_over_w else [cell.n // 2]
    return max(catalog.size(cell.n, cell.d, w, rc=cell.rc) for w in gc_contents)


def ratio(cell: Row) -> float:
    """Our size over the one found elsewhere."""
    return our_size(cell) / int(ELSEWHERE[cell]["size"])


def is_weak(cell: Row) -> bool:
    """Whether the size found elsewhere is old or only implied."""
    return ELSEWHERE[cell]["weak"] == "1"


def summary() -> Iterator[str]:
    yield "| Values found elsewhere | Cells | Passed | Equalled | Short | Least ratio | Geometric mean |"
    yield "|---|--:|--:|--:|--:|--:|--:|"
    groups = {
        "n up to 12": [cell for cell in ELSEWHERE if cell.n <= 12],
        "n from 13 to 20": [cell for cell in ELSEWHERE if cell.n > 12],
        "Any n, not weak": [cell for cell in ELSEWHERE if not is_weak(cell)],
    }
    for name, cells in groups.items():
        ratios = [ratio(cell) for cell in cells]
        passed = sum(1 for each in ratios if each > 1)
        equalled = ratios.count(1)
        short = sum(1 for each in ratios if each < 1)
        mean = statistics.geometric_mean(ratios)
        yield f"| {name} | {len(cells)} | {passed} | {equalled} | {short} | {min(ratios):.3f} | {mean:.2f} |"


def elsewhere_columns(cell: Row) -> str:
    """The size found elsewhere, our ratio to it, and its source."""
    if cell not in ELSEWHERE:
        return " | | "
    row = ELSEWHERE[cell]
    shown_ratio = f"{ratio(cell):.3f}"
    if ratio(cell) < 1:
        shown_ratio = f"**{shown_ratio}**"
    source = f"{row['source']}; weak" if is_weak(cell) else row["source"]
    return f"{int(row['size']):,} | {shown_ratio} | {source}"


def rows(cells: list[Row]) -> Iterator[str]:
    yield "| n | d | Ours | Paper | Elsewhere | Ratio | Source |"
    yield "|--:|--:|--:|--:|--:|--:|---|"
    for cell in cells:
        paper = f"{int(PAPER[cell]['size']):,}" if cell in PAPER else ""
        yield f"| {cell.n} | {cell.d} | {our_size(cell):,} | {paper} | {elsewhere_columns(cell)} |"


def page() -> Iterator[str]:
    yield "# Sizes beside those found elsewhere\n"
    yield "Written by `python benchmarks/sizes.py`. Shortfalls are in bold. Our codes have w = n // 2, unless"
    yield "the source took the best GC-content. [The catalogue](catalog.md#sizes) describes the sources.\n"
    yield from summary()
    for title, rc in [("Without `rc`", False), ("With `rc`", True)]:
        yield f"\n## {title}\n"
        yield from rows(sorted(cell for cell in PAPER | ELSEWHERE if cell.rc == rc))


if __name__ == "__main__":
    print("\n".join(page()))
