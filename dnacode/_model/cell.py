"""The one type for the parameters of a code, which bounds, the catalogue and its upkeep share."""

from collections.abc import Iterator
from typing import NamedTuple

from dnacode._math import counting
from dnacode._math.counting import Mirrors

from .constraints import GC, Constraints, mirrors_of
from .metrics import Metric


class Cell(NamedTuple):
    """Its fields are already checked. ``Constraints`` has these as a user states them, and the filters.

    The cells that differ only in their GC-content are a *row*, for which its ``free`` cell stands.
    """

    n: int
    d: int
    #: The least and the greatest GC-content that a word may have.
    low: int
    high: int
    rc: bool = False
    reverse: bool = False
    metric: Metric = Metric.HAMMING

    @classmethod
    def of(cls, claims: Constraints) -> "Cell":
        return cls(claims.n, claims.least_d, *claims.gc_range, claims.rc, claims.reverse, claims.metric)

    @classmethod
    def any_gc(cls, n: int, d: int, rc: bool, metric: Metric = Metric.HAMMING) -> "Cell":
        return cls(n, d, 0, n, rc, metric=metric)

    @property
    def claims(self) -> Constraints:
        return Constraints(self.n, self.d, self.w, self.rc, self.reverse, self.metric)

    @property
    def mirrors(self) -> Mirrors:
        return mirrors_of(self.rc, self.reverse)

    @property
    def gc_contents(self) -> range:
        return range(self.low, self.high + 1)

    @property
    def has_one_gc_content(self) -> bool:
        return self.low == self.high

    @property
    def w(self) -> GC:
        """The GC-content in the form that the public functions take."""
        if self.has_one_gc_content:
            return self.low
        return None if self == self.free else (self.low, self.high)

    @property
    def gc_text(self) -> str:
        """The GC-content as the flag -w takes it."""
        if self.w is None:
            return "any"
        return str(self.low) if self.has_one_gc_content else f"{self.low}:{self.high}"

    @property
    def word_count(self) -> int:
        """The number of words that have an allowed GC-content."""
        return counting.word_count(self.n, self.low, self.high)

    @property
    def is_served_by_hamming(self) -> bool:
        """Whether it is for an edit metric, at a distance at which that makes no difference."""
        return self.metric != Metric.HAMMING and self.metric.is_as_hamming(self.d)

    def within(self, low: int, high: int) -> "Cell":
        """The same with another range of GC-content."""
        return self._replace(low=low, high=high)

    def at(self, w: int) -> "Cell":
        return self.within(w, w)

    @property
    def half(self) -> "Cell":
        return self.at(self.n // 2)

    @property
    def free(self) -> "Cell":
        return self.within(0, self.n)

    @property
    def swapped(self) -> "Cell":
        """The cell of the same codes, with A exchanged for C and T for G."""
        return self.within(self.n - self.high, self.n - self.low)

    def under(self, *mirrors: str) -> "Cell":
        """The same with just these mirrors."""
        return self._replace(rc="rc" in mirrors, reverse="reverse" in mirrors)

    def before_padding(self, n: int, letters_at_once: int = 1) -> Iterator["Cell"]:
        """The cells of a length n whose codes serve this one, once letters are added to every word.

        Those that are added at once are all G or C, or all A or T.
        """
        for added_gc in range(0, self.n - n + 1, letters_at_once):
            low, high = max(self.low - added_gc, 0), min(self.high - added_gc, n)
            if low <= high and self.d <= n:
                yield self._replace(n=n, low=low, high=high)

    def __str__(self) -> str:
        parts = [f"n={self.n}", f"d={self.d}"]
        if self != self.half:
            parts.append(f"w={self.gc_text}")
        parts += self.mirrors
        if self.metric != Metric.HAMMING:
            parts.append(self.metric)
        return " ".join(parts)
