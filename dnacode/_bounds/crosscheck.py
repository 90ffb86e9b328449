"""Derives Theorem 5 and the Gilbert sums a second way, with SymPy, and compares them with dnacode's.

Nothing here repeats a formula of King (2003). Theorem 5 is solved for from Theorem 4, with real numbers in
place of the counts of letters. The counts of words are coefficients of generating functions that are built
from the four letters: polynomials in which z marks each G or C, and x marks each mismatch.
"""

import dataclasses
import functools
import itertools
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from dnacode._math import counting
from dnacode._model.cell import Cell
from dnacode._model.constraints import GC
from dnacode._model.words import ALPHABET, reverse_complement
from dnacode.errors import LimitError

from . import johnson, lower_rules, upper_rules
from .shared_steps import checked_cell

#: Past this length SymPy would take minutes.
LONGEST = 64

Quantity = int | Fraction | tuple[int, ...] | None
#: Every way to spell a piece of a word. Each is its letters, and the letters that they are compared with.
Spellings = tuple[tuple[str, str], ...]


@dataclasses.dataclass(frozen=True)
class Check:
    """One quantity at one GC-content, as dnacode computes it and as SymPy derives it.

    Attributes
    ----------
    name : str
        What was compared, such as "Theorem 5" or "ball sizes".
    w : int
        The GC-content.
    computed : int, Fraction, tuple of int or None
        dnacode's value. A tuple has a count for each distance from 0 to n. None says that the theorem
        does not apply.
    derived : int, Fraction, tuple of int or None
        SymPy's value, in the same form.

    Examples
    --------
    >>> check = cross_check(8, 7, 4)[0]
    >>> check.name, check.derived, check.ok
    ('Theorem 5', Fraction(7, 1), True)
    """

    name: str
    w: int
    computed: Quantity
    derived: Quantity

    @property
    def ok(self) -> bool:
        """Whether the two values agree."""
        return self.computed == self.derived


@functools.cache
def _relaxed_slack() -> Any:
    """Theorem 4's right side less its left, for real counts of letters, as an expression in n, d, w and M.

    Write the M words as the rows of a table. The sum of their distances is concave in the counts and
    symmetric in the columns. So it is greatest where all columns are alike, at the stationary point of one
    column's Lagrangian.
    """
    import sympy

    n, d, w, size, size_multiplier, gc_multiplier = sympy.symbols("n d w M lambda mu")
    count = dict(zip(ALPHABET, sympy.symbols("a c g t"), strict=True))
    differing_pairs: Any = sum(count[x] * count[y] for x, y in itertools.permutations(ALPHABET, 2))
    size_condition = sum(count.values()) - size
    gc_condition = n * (count["C"] + count["G"]) - w * size
    lagrangian = differing_pairs + size_multiplier * size_condition + gc_multiplier * gc_condition
    unknowns = [*count.values(), size_multiplier, gc_multiplier]
    best_column = sympy.solve([lagrangian.diff(unknown) for unknown in unknowns], unknowns)
    return sympy.expand(n * differing_pairs.subs(best_column) - size * (size - 1) * d)


def _largest_real_size(n: int, d: int, w: int) -> Fraction | None:
    """The greatest M at which the slack is not negative, or None if there is no greatest."""
    import sympy

    slack = sympy.Poly(_relaxed_slack().subs({"n": n, "d": d, "w": w}), sympy.Symbol("M"))
    leading_coefficient = slack.LC()
    if leading_coefficient > 0:
        return None
    root = max(slack.ground_roots())
    return Fraction(int(root.p), int(root.q))


@functools.lru_cache(maxsize=8)
def _generating_function(spellings: Spellings, pieces: int) -> Any:
    """The generating function of so many pieces, each of which may have any of the spellings."""
    import sympy

    _, x, z = sympy.ring("x z", sympy.ZZ)
    terms = []
    for letters, compared_with in spellings:
        gc_content = letters.count("C") + letters.count("G")
        mismatches = sum(1 for ours, theirs in zip(letters, compared_with, strict=True) if ours != theirs)
        terms.append(z**gc_content * x**mismatches)
    return sum(terms) ** pieces


def _counts_by_distance(n: int, w: int, first: Any, second: Any) -> tuple[int, ...]:
    """The coefficients of z**w x**r in the product of two generating functions, for r from 0 to n."""
    x, z = first.ring.gens
    with_gc_content: Any = sum(first.coeff_wrt(z, k) * second.coeff_wrt(z, w - k) for k in range(w + 1))
    return tuple(int(with_gc_content.coeff(x**r)) for r in range(n + 1))


def _reverse(word: str) -> str:
    return word[::-1]


def _counts_from_own_image(n: int, w: int, image_of: Callable[[str], str]) -> tuple[int, ...]:
    """The number of words at each distance from their own image.

    A word is n // 2 pairs of letters at opposite positions, and a middle letter if n is odd.
    """
    letter_pairs = [first + second for first in ALPHABET for second in ALPHABET]
    pair_spellings = tuple((pair, image_of(pair)) for pair in letter_pairs)
    middle_spellings = tuple((letter, image_of(letter)) for letter in ALPHABET)
    pairs = _generating_function(pair_spellings, n // 2)
    middle = _generating_function(middle_spellings, n % 2)
    return _counts_by_distance(n, w, pairs, middle)


def _counts_from_a_word(n: int, w: int) -> tuple[int, ...]:
    """The number of words at each distance from the word of w Gs and n - w As."""
    against_gs = _generating_function(tuple((letter, "G") for letter in ALPHABET), w)
    against_as = _generating_function(tuple((letter, "A") for letter in ALPHABET), n - w)
    return _counts_by_distance(n, w, against_gs, against_as)


def _checks(n: int, d: int, w: int) -> Iterator[Check]:
    import sympy

    cell = Cell(n, d, w, w)
    yield Check("Theorem 5", w, johnson.plotkin(n, d, w), _largest_real_size(n, d, w))

    balls = tuple(itertools.accumulate(_counts_from_a_word(n, w)))
    all_words = balls[n]
    computed_balls = tuple(counting.ball_size(n, radius, w, w, w) for radius in range(n + 1))
    yield Check("ball sizes", w, computed_balls, balls)

    packing = sympy.floor(sympy.Rational(all_words, balls[(d - 1) // 2]))
    yield Check("Remark 9", w, upper_rules.sphere_packing(cell).value, int(packing))

    covering = sympy.ceiling(sympy.Rational(all_words, balls[d - 1]))
    yield Check("Theorem 8", w, lower_rules.gilbert(cell).value, int(covering))

    from_own_rc = _counts_from_own_image(n, w, reverse_complement)
    computed_counts = tuple(counting.at_rc_distance(n, distance, w) for distance in range(n + 1))
    yield Check("Lemma 10", w, computed_counts, from_own_rc)

    for name, mirror, counts in (
        ("Theorem 11", "rc", from_own_rc),
        ("Theorem 11 for reverses", "reverse", _counts_from_own_image(n, w, _reverse)),
    ):
        covering = sympy.ceiling(sympy.Rational(sum(counts[d:]), 2 * balls[d - 1]))
        computed = lower_rules.gilbert(cell.under(mirror))
        yield Check(name, w, computed.value, int(covering))


def check_length(n: int) -> None:
    """Refuse a length at which SymPy would take minutes."""
    if n > LONGEST:
        raise LimitError(f"the cross-check takes n up to {LONGEST}, got {n}")


def cross_check(n: int, d: int, w: GC = None) -> list[Check]:
    """Derive Theorems 5, 8 and 11, Remark 9 and Lemma 10 a second way, with SymPy, and compare.

    Parameters
    ----------
    n : int
        The length of each word, from 1 to 64.
    d : int
        The minimum Hamming distance, from 1 to n.
    w : int or (int, int), optional
        The number of Gs and Cs in a word, or its inclusive range. Each GC-content is checked on its own,
        and by default all from 0 to n are.

    Returns
    -------
    list of Check
        Seven comparisons for each GC-content. A disagreement is not raised: look at each one's ``ok``.

    Raises
    ------
    ParameterError
        If an argument has the wrong type or is out of range.
    LimitError
        If n is over 64.

    Examples
    --------
    >>> all(check.ok for check in cross_check(7, 6, 3))
    True
    """
    cell = checked_cell(n, d, w)
    check_length(cell.n)
    checks: list[Check] = []
    for gc_content in cell.gc_contents:
        checks += _checks(cell.n, cell.d, gc_content)
    return checks
