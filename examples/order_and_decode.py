"""From a request to an order sheet to decoded reads."""

import csv
import random
import tempfile
from collections import Counter
from pathlib import Path

from dnacode import NO_MATCH, TIE, design, verify

FLANKS = "CTACACGACGCTCTTCCGATCT", "TGAC"

code = design(10, 4, count=384, max_run=2, avoid=["GAATTC"], flanks=FLANKS)

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "plates.csv")
    code.save_plates(path)
    print(verify(path, **code.claims))
    with open(path, newline="") as file:
        sheet = list(csv.DictReader(file))
print("\nThe first well:", sheet[0])

# A read starts at the barcode. Here one letter in fifty is misread, at times as N.
chance = random.Random(0)


def sequenced(oligo: str) -> str:
    letters = oligo.removeprefix(FLANKS[0])
    return "".join(chance.choice("ACGTN".replace(c, "")) if chance.random() < 0.02 else c for c in letters)


sources = chance.choices(range(len(sheet)), k=20_000)
found = code.decode([sequenced(sheet[row]["sequence"]) for row in sources])

fates = Counter(
    index if index < 0 else "right" if index == row else "wrong"
    for index, row in zip(found.tolist(), sources, strict=True)
)
print(
    f"{len(sources):,} reads: {fates['right']:,} in their own well, {fates[NO_MATCH]} with no match, "
    f"{fates[TIE]} tied, {fates['wrong']} in a wrong well"
)
