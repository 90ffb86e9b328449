"""Finds whole oligos that share their barcode and differ elsewhere: in a spacer, a second part, or a typo.

An *anchor* is a stretch that nearly all the oligos hold, wherever it lies in each. What no anchor covers
varies. If the letters beside an anchor differ between nearly all the oligos, they are likely the barcode.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dnacode.formats.sequences import OLIGO_LENGTH

ANCHOR_LENGTH, SHORTEST_BARCODE = 6, 6
#: The share of the oligos that must hold an anchor, and that must differ in a barcode.
_NEARLY_ALL = 0.75
#: Some barcodes hold an anchor by chance, and so seem shorter than they are. At most this share do.
_SHARE_CUT_SHORT = 0.25
#: A longer list is no order of oligos. The anchors are told from so many.
_MOST_OLIGOS, _SAMPLED_OLIGOS = 20_000, 200
#: A barcode may be only the start of what varies. It then has so many letters or more, and enough that any
#: two oligos would share them by no more than this chance.
_SHORTEST_PART, _CHANCE_OF_SHARING = 8, 0.002
#: What varies must go on for so many letters past such a start.
_SHORTEST_SPACER = 4


class SharedBarcode(NamedTuple):
    first: int
    second: int
    letters: str


def _stretches(oligo: str) -> list[str]:
    return [oligo[start : start + ANCHOR_LENGTH] for start in range(len(oligo) - ANCHOR_LENGTH + 1)]


def _anchors(oligos: Sequence[str]) -> set[str]:
    sampled = oligos[:: math.ceil(len(oligos) / _SAMPLED_OLIGOS)]
    counts = Counter(stretch for oligo in sampled for stretch in set(_stretches(oligo)))
    return {stretch for stretch, count in counts.items() if count >= _NEARLY_ALL * len(sampled)}


def _varying_parts(oligos: Sequence[str], anchors: set[str]) -> dict[str, dict[int, range]]:
    """For each anchor, the oligos in which varying letters follow it, and the positions of those."""
    parts: dict[str, dict[int, range]] = defaultdict(dict)
    for number, oligo in enumerate(oligos):
        marks = bytearray(b"v" * len(oligo))
        for start, stretch in enumerate(_stretches(oligo)):
            if stretch in anchors:
                marks[start : start + ANCHOR_LENGTH] = b"a" * ANCHOR_LENGTH
        for varying in re.finditer(b"(?<=a)v+", marks):
            anchor = oligo[varying.start() - ANCHOR_LENGTH : varying.start()]
            parts[anchor].setdefault(number, range(*varying.span()))
    return parts


def _repeats(oligos: Sequence[str], parts: dict[int, range], length: int) -> Iterator[SharedBarcode]:
    starts = {number: oligos[number][part.start : part.start + length] for number, part in parts.items()}
    firsts: dict[str, int] = {}
    pairs = [(firsts.setdefault(letters, number), number) for number, letters in starts.items()]
    if len(firsts) >= min(_NEARLY_ALL * len(parts), len(parts) - 1):
        for first, second in pairs:
            if oligos[first] != oligos[second]:
                yield SharedBarcode(first, second, starts[first])


def _after_anchors(oligos: Sequence[str]) -> Iterator[SharedBarcode]:
    anchors = _anchors(oligos)
    for anchor, parts in _varying_parts(oligos, anchors).items() if anchors else ():
        lengths = sorted(len(part) for part in parts.values() if len(part) >= SHORTEST_BARCODE)
        if 2 * len(lengths) < len(oligos):
            continue
        for number, oligo in enumerate(oligos):
            if anchor in oligo:  # its barcode may start like another anchor
                parts.setdefault(number, range(oligo.index(anchor) + ANCHOR_LENGTH, len(oligo)))
        shortest = lengths[int(_SHARE_CUT_SHORT * len(lengths))]
        yield from _repeats(oligos, parts, shortest)
        pairs = max(math.comb(len(parts), 2), 1)
        telling = max(math.ceil(math.log(pairs / _CHANCE_OF_SHARING, 4)), _SHORTEST_PART)
        if telling + _SHORTEST_SPACER <= shortest:
            yield from _repeats(oligos, parts, telling)


def shared_barcode(oligos: Sequence[str]) -> SharedBarcode | None:
    """Two different oligos, by their places in the list, that seem to have one barcode."""
    if not 2 < len(oligos) <= _MOST_OLIGOS or min(map(len, oligos)) < OLIGO_LENGTH:
        return None
    if found := next(_after_anchors(oligos), None):
        return found
    found = next(_after_anchors([oligo[::-1] for oligo in oligos]), None)
    return None if found is None else found._replace(letters=found.letters[::-1])
