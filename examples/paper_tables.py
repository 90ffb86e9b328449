"""Rebuild Tables 1-4 of King (2003) from their recipes, and compare the sizes with the printed ones."""

import csv
import sys
from pathlib import Path

from dnacode import Code, lexicode, product_code
from dnacode.orders import NUMBERED_ORDERS

Row = dict[str, str]


def build(row: Row) -> Code:
    n, d, w, rc = int(row["n"]), int(row["d"]), int(row["w"]), row["rc"] == "1"
    if not row["order"]:  # the paper takes these two from Theorems 15 and 16
        return product_code(n, d, w, rc=rc)
    offset = int(row["offset_hex"], 16)
    if row["order"] == "factored":
        return lexicode(n, d, w, rc=rc, order="factored", offset=(offset, int(row["offset2_hex"], 16)))
    return lexicode(n, d, w, rc=rc, order=row["order"], offset=offset)


def recipe(row: Row) -> str:
    if row["order"] in ("", "factored"):
        return f"{row['offset_hex']}o{row['offset2_hex']}" if row["order"] else "-"
    return (
        f"{row['offset_hex']}^{NUMBERED_ORDERS.index(row['order']) + 1}{'!' if row['printed_order'] else ''}"
    )


def show(title: str, cells: list[tuple[Row, str]]) -> None:
    print(f"\n{title}\nn\\d" + "".join(f"{d:>10}" for d in range(2, 13)))
    for n in range(4, 13, 2):
        print(f"{n:3}" + "".join(f"{text:>10}" for row, text in cells if int(row["n"]) == n))


def main() -> int:
    with open(Path(__file__).with_name("king_tables.csv")) as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
    built = [(row, len(build(row))) for row in rows]
    for number, rc in ((1, "1"), (2, "0")):
        title = f"Table {number}: sizes with{'' if rc == '1' else 'out'} the reverse-complement constraint"
        show(title, [(row, str(size)) for row, size in built if row["rc"] == rc])
    for number, rc in ((3, "1"), (4, "0")):
        title = f"Table {number}: offset^order, or two offsets if factored; ! marks a corrected order"
        show(title, [(row, recipe(row)) for row in rows if row["rc"] == rc])
    matches = sum(size == int(row["size"]) for row, size in built)
    print(f"\n{matches} of {len(rows)} sizes are as printed")
    return int(matches != len(rows))


if __name__ == "__main__":
    sys.exit(main())
