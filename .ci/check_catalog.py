"""Check a share of the catalogue's entries, since ``dnacode catalog check`` takes too long for every run.

The catalogue's own contents seed the choice, so a run can be repeated, and a new catalogue gets a new choice.
"""

import itertools
import random
import sys
from collections.abc import Iterator

from dnacode._model.cell import Cell
from dnacode.bounds import quick_upper_bound
from dnacode.catalog import shipped, store
from dnacode.catalog.entries import LONGEST, CatalogEntry
from dnacode.cataloguing.upkeep import entry_fault

#: Up to this length every entry is checked. Of the longer ones, this share is.
LONGEST_ALWAYS_CHECKED, SHARE = 11, 0.2
#: A longer edit-metric code may take minutes to scan again, and is left out.
LONGEST_UNDER_EDITS = 12


def is_chosen(entry: CatalogEntry, generator: random.Random) -> bool:
    if entry.cell.metric != "hamming" and entry.cell.n > LONGEST_UNDER_EDITS:
        return False
    return entry.cell.n <= LONGEST_ALWAYS_CHECKED or generator.random() < SHARE


def missing_cells() -> Iterator[Cell]:
    """The cells of one w that have no code under Hamming distance, although some word is allowed."""
    for n, rc in itertools.product(range(1, LONGEST + 1), (False, True)):
        for d, w in itertools.product(range(1, n + 1), range(n + 1)):
            cell = Cell(n, d, w, w, rc=rc)
            if shipped().size(cell) == 0 and quick_upper_bound(n, d, w, rc=rc) > 0:
                yield cell


def main() -> None:
    generator = random.Random(store.SHIPPED.read_bytes())
    chosen = [entry for entry in shipped() if is_chosen(entry, generator)]
    faults = [f"{entry.cell}: {fault}" for entry in chosen if (fault := entry_fault(entry))]
    print(f"{len(chosen) - len(faults)} of {len(chosen)} entries hold")
    faults += [f"{cell}: it is missing" for cell in missing_cells()]
    if faults or not chosen:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
