"""Bounds a code by how far each word can be from its own reverse, or from its own reverse complement.

Pair each position with its opposite. A pair adds 0 or 2 to either distance. A middle letter adds 1 to the
distance from the reverse complement, and 0 to that from the reverse. So the first distance has the parity of
n, and the second is even. Numbered results are those of King (2003).
"""

from dnacode._model.cell import Cell

from . import johnson

#: Theorem 4 is tried on codes of up to so many words. On larger ones the parity gains next to nothing.
LARGEST_SIZE_TRIED = 40


def _share_of_middle(n: int, mirror: str) -> int:
    return n % 2 if mirror == "rc" else 0


def _pairs_needed(n: int, d: int, mirror: str) -> int:
    """How many pairs must add 2, for a word to be d from its own image."""
    return (d - _share_of_middle(n, mirror) + 1) // 2


def _most_mixed_pairs(cell: Cell) -> int:
    """The most pairs of an allowed word that can hold one G or C, and one A or T."""
    paired_letters = cell.n - cell.n % 2
    gc_in_pairs = range(max(cell.low - cell.n % 2, 0), min(cell.high, paired_letters) + 1)
    return max(min(gc, paired_letters - gc) for gc in gc_in_pairs)


def allows_a_word(cell: Cell) -> bool:
    """Whether any word of the right GC-content is d from its own images."""
    pairs = cell.n // 2
    needed = [_pairs_needed(cell.n, cell.d, mirror) for mirror in cell.mirrors]
    if max(needed, default=0) > pairs:
        return False
    # A mixed pair adds to both distances. Any other pair adds to just one, which may be chosen.
    return sum(needed) <= pairs + _most_mixed_pairs(cell)


def _greatest_distance_sum(cell: Cell, mirror: str, size: int) -> int:
    """Theorem 4's limit on the distances of all ordered pairs, among ``size`` words and their images.

    Opposite positions hold equally many Gs and Cs there, and the middle holds each letter's image too.
    """
    pairs, doubled = cell.n // 2, 2 * size
    sums = []
    for gc_in_middle in range(size + 1) if cell.n % 2 == 1 else [0]:
        fewest = max(size * cell.low - gc_in_middle, 0)
        most = min(size * cell.high - gc_in_middle, doubled * pairs)
        if fewest > most:
            continue
        # Words differ most when half of their letters are G or C.
        gc_in_left_half = min(max(size * pairs, fewest), most)
        total = 2 * johnson.most_differences(pairs, doubled, gc_in_left_half)
        if cell.n % 2 == 1 and mirror == "rc":
            total += johnson.most_differences(1, doubled, 2 * gc_in_middle)
        elif cell.n % 2 == 1:
            # A word and its reverse share their middle letter, so each difference there counts four times.
            total += 4 * johnson.most_differences(1, size, gc_in_middle)
        sums.append(total)
    return max(sums)


def distance_sum(cell: Cell, mirror: str) -> int | None:
    """Theorem 4 for a code with its images: one less than the first size that breaks it, if one does."""
    n, d = cell.n, cell.d
    own_distance = 2 * _pairs_needed(n, d, mirror) + _share_of_middle(n, mirror)
    for size in range(1, LARGEST_SIZE_TRIED + 1):
        doubled = 2 * size
        least_sum = doubled * ((doubled - 2) * d + own_distance)
        if least_sum > _greatest_distance_sum(cell, mirror, size):
            return size - 1
    return None
