"""States what is to be bounded, and holds the steps that the bound rules share.

A bound rule is a function that takes a ``Problem``. It returns a bound with its source, or None if it does
not apply. Numbered results are those of King (2003).
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from dnacode._math import counting, unrestricted
from dnacode._math.counting import Mirrors
from dnacode._math.unrestricted import SourcedBound
from dnacode._model.constraints import GC, gc_range, mirrors_of, parameters
from dnacode._model.words import MAX_LENGTH

from . import johnson

#: Past this length, to count the balls of every GC-content of a range would take seconds.
LONGEST_WITH_EXACT_BALLS = 64


class Problem(NamedTuple):
    """The parameters of the codes whose size is to be bounded. They are already checked."""

    n: int
    d: int
    #: The least and the greatest GC-content that a word may have.
    low: int
    high: int
    mirrors: Mirrors = ()

    @property
    def gc_contents(self) -> range:
        return range(self.low, self.high + 1)

    @property
    def has_one_gc_content(self) -> bool:
        return self.low == self.high

    @property
    def w(self) -> GC:
        """The GC-content in the form that the public functions take."""
        return self.low if self.has_one_gc_content else (self.low, self.high)

    @property
    def rc(self) -> bool:
        return "rc" in self.mirrors

    @property
    def reverse(self) -> bool:
        return "reverse" in self.mirrors

    @property
    def word_count(self) -> int:
        """The number of words that have an allowed GC-content."""
        return counting.word_count(self.n, self.low, self.high)

    def at(self, w: int) -> "Problem":
        """The same problem with the one GC-content w."""
        return self._replace(low=w, high=w)

    @property
    def swapped(self) -> "Problem":
        """The problem of the same codes, with A exchanged for C and T for G."""
        return self._replace(low=self.n - self.high, high=self.n - self.low)

    def before_padding(self, n: int, letters_at_once: int = 1) -> Iterator["Problem"]:
        """The problems of a length n whose codes solve this one, once letters are added to every word.

        Those that are added at once are all G or C, or all A or T.
        """
        for added_gc in range(0, self.n - n + 1, letters_at_once):
            low, high = max(self.low - added_gc, 0), min(self.high - added_gc, n)
            if low <= high and self.d <= n:
                yield self._replace(n=n, low=low, high=high)


BoundRule = Callable[[Problem], SourcedBound | None]


def checked_problem(n: object, d: object, w: object, rc: object = False, reverse: object = False) -> Problem:
    """The problem that a user's arguments state."""
    length, distance, gc_content = parameters(n, d, w, MAX_LENGTH)
    low, high = gc_range(gc_content, length)
    return Problem(length, distance, low, high, mirrors_of(rc, reverse))


def exact(problem: Problem) -> SourcedBound | None:
    """The size of the largest code, where the paper gives it. It is a bound from both sides."""
    n, d, mirrors = problem.n, problem.d, problem.mirrors
    if problem.has_one_gc_content:
        return johnson.special_case(n, d, problem.low, mirrors)
    if d > 1:
        return None
    # At d = 1, words of different GC-contents never conflict, so the sizes add up.
    parts = []
    for w in problem.gc_contents:
        part = johnson.special_case(n, d, w, mirrors)
        if part is None:
            return None
        parts.append(part)
    return SourcedBound(sum(part.value for part in parts), parts[0].source)


def ball_size_limits(problem: Problem, radius: int) -> tuple[int, int]:
    """The fewest and the most allowed words that can lie within ``radius`` of an allowed word."""
    n, low, high = problem.n, problem.low, problem.high
    if (low, high) == (0, n):
        size = unrestricted.ball_size(4, n, radius)
        return size, size
    if problem.has_one_gc_content or n <= LONGEST_WITH_EXACT_BALLS:
        sizes = [counting.ball_size(n, radius, w, low, high) for w in problem.gc_contents]
        return min(sizes), max(sizes)
    # A ball holds at least the words of its centre's GC-content, and at most those of every GC-content.
    fewest = min(counting.ball_size(n, radius, w, w, w) for w in problem.gc_contents)
    return fewest, unrestricted.ball_size(4, n, radius)
