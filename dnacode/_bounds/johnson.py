"""Holds the special cases and the Johnson-type upper bounds of King (2003), for one GC-content.

Theorem 2 bounds a code by a shorter one: keep the words that have the commonest letter at some position, and
drop that position. Applied again and again it is a recursion, and each (n, w) that it passes is a stage.
Arguments are not checked here.
"""

import functools
from collections.abc import Callable, Iterable
from fractions import Fraction
from math import comb
from typing import NamedTuple

from dnacode._math import counting, unrestricted
from dnacode._math.counting import Mirrors
from dnacode._math.unrestricted import SourcedBound


class RecursionBound(NamedTuple):
    """An upper bound that Theorem 2 carries up from a stage of its recursion."""

    value: int
    #: The source of the bound at that stage.
    source: str
    #: The length and the GC-content of that stage.
    n: int
    w: int


#: Gives further upper bounds for the recursion to build on. It takes n, d, w and the least bound so far.
StageBounds = Callable[[int, int, int, int], Iterable[SourcedBound]]


def _special_case_without_mirrors(n: int, d: int, w: int) -> SourcedBound | None:
    if d == n:
        if 2 * w == n:
            size = 4
        elif 3 * w >= n:
            size = 3
        else:
            size = 2
        return SourcedBound(size, "Proposition 1, equation (3)")
    if d == 1:
        return SourcedBound(counting.word_count(n, w, w), "Proposition 1, equation (5)")
    if d == 2:
        return SourcedBound(counting.word_count(n, w, w) // 2, "Theorem 15")
    if w == 0:  # the words are over A and T, so the code is binary
        binary = unrestricted.upper(2, n, d)
        if binary.value == unrestricted.lower(2, n, d).value:
            return SourcedBound(binary.value, f"Proposition 1, equation (1), and {binary.source}")
    return None


def _special_case_with_mirrors(n: int, d: int, w: int, mirrors: Mirrors) -> SourcedBound | None:
    n_is_even = n % 2 == 0
    if "reverse" in mirrors and d == n and not n_is_even:
        return SourcedBound(0, "the middle letter, which a word shares with its reverse")
    if len(mirrors) > 1:
        return None
    # The paper states these for reverse complements, and Proposition 12 carries them over to reverses.
    carried = " and Proposition 12" if "reverse" in mirrors else ""
    if d == n:
        size = 2 if 2 * w == n else 1
        return SourcedBound(size, f"Proposition 1, equation (4){carried}")
    if d == 1:
        size = counting.far_from_own_mirrors(n, 1, w, w, mirrors) // 2
        return SourcedBound(size, f"Proposition 1, equation (6){carried}")
    if d == 2 and n_is_even:
        return SourcedBound(comb(n, w) << (n - 2), f"Theorem 16{carried}")
    return None


def special_case(n: int, d: int, w: int, mirrors: Mirrors = ()) -> SourcedBound | None:
    """The size of the largest code, where Proposition 1, Theorem 15 or Theorem 16 gives it."""
    w = min(w, n - w)  # equation (2): w and n - w give the same size
    if mirrors:
        return _special_case_with_mirrors(n, d, w, mirrors)
    return _special_case_without_mirrors(n, d, w)


def plotkin(n: int, d: int, w: int | Fraction) -> Fraction | None:
    """Theorem 5 before rounding, for words whose mean GC-content is w. None where it does not apply."""
    denominator = 2 * d * n - (w**2 + 4 * w * (n - w) + (n - w) ** 2)
    if denominator <= 0:
        return None
    return Fraction(2 * d * n) / denominator


def _most_differing_pairs(size: int, gc_letters: int) -> int:
    """The most ordered pairs of ``size`` words that differ at a position where so many have G or C.

    The most differ when each class is split evenly between its two letters.
    """
    at_letters = size - gc_letters
    equal_gc_pairs = (gc_letters**2 + 1) // 2
    equal_at_pairs = (at_letters**2 + 1) // 2
    return size**2 - equal_gc_pairs - equal_at_pairs


def most_differences(positions: int, size: int, gc_letters: int) -> int:
    """The greatest sum of distances over ordered pairs of ``size`` words, with so many Gs and Cs in all."""
    if positions == 0:
        return 0
    # The sum is greatest when the Gs and Cs are spread evenly, so that some positions hold just one more.
    at_each, fuller_positions = divmod(gc_letters, positions)
    at_the_others = (positions - fuller_positions) * _most_differing_pairs(size, at_each)
    return at_the_others + fuller_positions * _most_differing_pairs(size, at_each + 1)


def _breaks_theorem_4(n: int, d: int, w: int, size: int) -> bool:
    """Whether ``size`` words break inequality (9): their distances cannot add up to d for each pair."""
    return size * (size - 1) * d > most_differences(n, size, w * size)


def distance_sum(n: int, d: int, w: int, below: int | None = None) -> int | None:
    """Theorem 4: one less than the first size that breaks it. None if none does, up to ``below``.

    Whole letters lower the right side of (9) by at most 5n/4 from its real relaxation. So where Theorem 5
    does not apply, only a size under 5n/4d can break it. Where it applies, the next size above it does.
    """
    relaxed = plotkin(n, d, w)
    last_size = (5 * n) // (4 * d) if relaxed is None else int(relaxed) + 1
    if below is not None:
        last_size = min(last_size, below)
    for size in range(2, last_size + 1):
        if _breaks_theorem_4(n, d, w, size):
            return size - 1
    return None


def theorems_4_and_5(n: int, d: int, w: int, least_so_far: int) -> Iterable[SourcedBound]:
    """The paper's own ``StageBounds``. Theorem 4 is never weaker than Theorem 5, so it speaks for both."""
    bound = distance_sum(n, d, w, least_so_far)
    if bound is not None:
        yield SourcedBound(bound, "Theorem 4")


@functools.lru_cache(maxsize=1 << 16)
def recursion(n: int, d: int, w: int, stage_bounds: StageBounds | None) -> RecursionBound:
    """Theorem 2 over every order of steps, down to the special cases, with ``stage_bounds`` at each stage."""
    if 2 * w > n:
        return recursion(n, d, n - w, stage_bounds)
    special = special_case(n, d, w)
    if special is not None:
        return RecursionBound(special.value, special.source, n, w)

    if w == 0:
        binary = unrestricted.upper(2, n, d)
        best = RecursionBound(binary.value, f"{binary.source} for binary codes", n, w)
    else:
        # Equations (7) and (8): the letter that is dropped is a G or C, or else an A or T.
        by_gc = recursion(n - 1, d, w - 1, stage_bounds)
        by_at = recursion(n - 1, d, w, stage_bounds)
        best = min(
            RecursionBound(2 * n * by_gc.value // w, by_gc.source, by_gc.n, by_gc.w),
            RecursionBound(2 * n * by_at.value // (n - w), by_at.source, by_at.n, by_at.w),
        )

    if stage_bounds is not None:
        for bound in stage_bounds(n, d, w, best.value):
            if bound.value < best.value:
                best = RecursionBound(bound.value, bound.source, n, w)
    return best
