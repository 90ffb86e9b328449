"""Set the catalogue's sizes beside the paper's and the best that we could find elsewhere.

python benchmarks/sizes.py > docs/sizes.md
"""

import csv
import statistics
from collections.abc import Iterator
from pathlib import Path

from dnacode import catalog

HERE = Path(__file__).resolve().parent
Cell = tuple[int, int, int]


def table(path: Path) -> dict[Cell, dict[str, str]]:
    with open(path) as file:
        rows = csv.DictReader(line for line in file if not line.startswith("#"))
        return {(int(row["rc"]), int(row["n"]), int(row["d"])): row for row in rows if int(row["d"]) > 2}


PAPER = table(HERE.parent / "examples" / "king_tables.csv")
ELSEWHERE = table(HERE / "published_sizes.csv")


def ours(cell: Cell) -> int:
    return catalog.size(*cell[1:], rc=bool(cell[0]))


def ratio(cell: Cell) -> float:
    return ours(cell) / int(ELSEWHERE[cell]["size"])


def summary() -> Iterator[str]:
    yield "| Values found elsewhere | Cells | Passed | Equalled | Short | Least ratio | Geometric mean |"
    yield "|---|--:|--:|--:|--:|--:|--:|"
    for name, cells in {
        "n up to 12": [cell for cell in ELSEWHERE if cell[1] <= 12],
        "n from 13 to 20": [cell for cell in ELSEWHERE if cell[1] > 12],
        "Any n, not weak": [cell for cell, row in ELSEWHERE.items() if row["weak"] == "0"],
    }.items():
        ratios = [ratio(cell) for cell in cells]
        counts = f"{sum(r > 1 for r in ratios)} | {ratios.count(1)} | {sum(r < 1 for r in ratios)}"
        mean = statistics.geometric_mean(ratios)
        yield f"| {name} | {len(cells)} | {counts} | {min(ratios):.3f} | {mean:.2f} |"


def rows(cells: list[Cell]) -> Iterator[str]:
    yield "| n | d | Ours | Paper | Elsewhere | Ratio | Source |"
    yield "|--:|--:|--:|--:|--:|--:|---|"
    for cell in cells:
        paper = f"{int(PAPER[cell]['size']):,}" if cell in PAPER else ""
        other = " | | "
        if row := ELSEWHERE.get(cell):
            shown = f"**{ratio(cell):.3f}**" if ratio(cell) < 1 else f"{ratio(cell):.3f}"
            other = f"{int(row['size']):,} | {shown} | {row['source']}{'; weak' * int(row['weak'])}"
        yield f"| {cell[1]} | {cell[2]} | {ours(cell):,} | {paper} | {other} |"


def page() -> Iterator[str]:
    yield "# Sizes beside those found elsewhere\n"
    yield "Written by `python benchmarks/sizes.py`. All codes have w = n // 2, and shortfalls are in bold."
    yield "[The catalogue](catalog.md#sizes) describes the sources. `dnacode table` prints all 340 cells.\n"
    yield from summary()
    for rc, title in enumerate(("Without `rc`", "With `rc`")):
        yield f"\n## {title}\n"
        yield from rows(sorted(cell for cell in PAPER | ELSEWHERE if cell[0] == rc))


if __name__ == "__main__":
    print("\n".join(page()))
