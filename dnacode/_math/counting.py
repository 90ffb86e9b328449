"""Counts DNA words by their GC-content and their distance from a given word.

The GC-content of a word is its number of Gs and Cs. A mirror is one of the two maps "rc" (reverse
complement) and "reverse". A code under a mirror must keep its distance from the images of its words too.
Numbered results are those of King (2003). The counts do not check their arguments.
"""

import functools
from itertools import accumulate
from math import comb

#: None, one or both of "rc" and "reverse", in that order.
Mirrors = tuple[str, ...]


def choose(n: int, k: int) -> int:
    """The binomial coefficient, and 0 outside Pascal's triangle."""
    return comb(n, k) if 0 <= k <= n else 0


def divide_rounding_up(numerator: int, denominator: int) -> int:
    return (numerator + denominator - 1) // denominator


def word_count(n: int, low: int, high: int) -> int:
    """The number of words of length n with GC-content from low to high."""
    templates_up_to = _binary_ball_sizes(n)
    return (templates_up_to[high] - templates_up_to[low] + comb(n, low)) << n


@functools.cache
def _binary_ball_sizes(n: int) -> list[int]:
    """For each radius from 0 to n, the number of binary words within it of a given one."""
    return list(accumulate(comb(n, radius) for radius in range(n + 1)))


@functools.lru_cache(maxsize=1 << 12)
def ball_size(n: int, radius: int, w: int, low: int, high: int) -> int:
    """The number of words with GC-content from low to high within ``radius`` of one with GC-content w.

    Some letters of that word leave the class {C, G} and some enter it, in two ways each. Every other letter
    stays or is complemented, which is a binary choice. With low = high = w, this is the denominator of
    Theorem 8.
    """
    total = 0
    for leaving in range(min(w, radius) + 1):
        staying = w - leaving
        fewest_entering = max(0, low - staying)
        most_entering = min(n - w, high - staying, radius - leaving)
        for entering in range(fewest_entering, most_entering + 1):
            moved = leaving + entering
            ways_to_move = (comb(w, leaving) * comb(n - w, entering)) << moved
            total += ways_to_move * _binary_ball_sizes(n - moved)[radius - moved]
    return total


def at_rc_distance(n: int, d: int, w: int) -> int:
    """The number of words with GC-content w that are exactly d from their own reverse complement.

    This is V(n, w, d) of Lemma 10, with the factor of 2 that the printed equation (14) lacks.
    """
    if n % 2 != d % 2:
        return 0
    if n % 2 == 1:
        # The middle letter differs from its complement. It is one of A and T, or one of C and G.
        return 2 * (at_rc_distance(n - 1, d - 1, w) + at_rc_distance(n - 1, d - 1, w - 1))

    # Pair each position with its opposite. A pair of letters that are not complements adds 2 to the distance.
    pairs, mismatched = n // 2, d // 2
    total = 0
    for both_gc in range(max(0, w - pairs), w // 2 + 1):
        # A mixed pair has one G or C. It is always mismatched, and can be spelled in 8 ways.
        mixed = w - 2 * both_gc
        placements = comb(pairs, both_gc) * choose(pairs - both_gc, mixed)
        # Any other pair can be spelled in 2 ways that match and 2 that do not.
        other_mismatches = choose(pairs - mixed, mismatched - mixed)
        total += (placements * other_mismatches) << (pairs + 2 * mixed)
    return total


@functools.lru_cache(maxsize=1 << 12)
def near_own_mirror(n: int, d: int, w: int, mirror: str) -> int:
    """The number of words with GC-content w that are less than d from their own mirror image.

    Proposition 12's map carries the count over to reversal, but for the middle letter of an odd word,
    which always differs from its complement and never from itself.
    """
    middle_letters = n % 2 if mirror == "reverse" else 0
    return sum(at_rc_distance(n, distance + middle_letters, w) for distance in range(d))


def far_from_own_mirrors(n: int, d: int, low: int, high: int, mirrors: Mirrors) -> int:
    """The number of words with GC-content from low to high that are at least d from their own images.

    Only these can be in a code. The count is Theorem 11's numerator. With two mirrors it is a lower bound,
    since a word that is near both of its images is taken away twice.
    """
    near = sum(near_own_mirror(n, d, w, mirror) for mirror in mirrors for w in range(low, high + 1))
    return max(0, word_count(n, low, high) - near)
