"""Print Tables 1 and 2 of King (2003), with upper bounds beside the sizes and the optimal cells marked."""

import csv
from pathlib import Path

from dnacode.bounds import johnson_bound, upper_bound

with open(Path(__file__).with_name("king_tables.csv")) as file:
    cells = list(csv.DictReader(line for line in file if not line.startswith("#")))

for title, rc in ("Table 1: with", True), ("Table 2: without", False):
    print(f"{title} the reverse-complement constraint, w = n/2")
    print(f"{'n':>3}{'d':>3}{'size':>10}{'Johnson':>10}{'best':>10}")
    for cell in cells:
        if int(cell["rc"]) == rc:
            n, d, w, size = (int(cell[key]) for key in ("n", "d", "w", "size"))
            johnson, best = johnson_bound(n, d, w, rc=rc), upper_bound(n, d, w, rc=rc)
            print(f"{n:3}{d:3}{size:10}{johnson:10}{best:10}" + ("  optimal" if size == best else ""))
    print()
