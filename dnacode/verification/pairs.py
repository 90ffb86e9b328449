"""Finds the close pairs within a list of words, or between two lists. The search is exact.

The words are sorted into sides, each of one length, and two sides are compared at a time. A scan is one
native pass over two sides, which finds every pair within some distance, its radius. A small radius is much
cheaper than a large one, so the radius grows only until no closer pair can remain.
"""

import enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._extensions.pairs import Tally
from dnacode._model.metrics import Metric
from dnacode._model.words import Letters
from dnacode._runtime.kernels import kernel_number
from dnacode._runtime.progress import Reporter
from dnacode.formats.cells.lines import Index
from dnacode.formats.wordset import WordSet

from . import plans
from .plans import Measure, ScanPlan, Workload

#: The pairs that a search names.
SHOWN = 5
#: The pairs that a search counts. Past that, a report says "at least".
MAX_COUNTED = 100_000_000
#: The words whose pairs stand for a larger set's in a plot.
SPECTRUM_WORDS = 2000

# These are rough choices. They affect the time that a search takes, and not the distances that it finds.
#: Work that is not worth planning, in rough nanoseconds.
SMALL_WORK = 200_000
#: The words of each side that are sampled to see how alike the words are.
SAMPLE_SIZE = 256
#: A first look compares a few rows with all. It aims at this many rows or more, but takes at most one row in
#: ``FIRST_LOOK_LEAST_STEP``.
FIRST_LOOK_ROWS = 4
FIRST_LOOK_LEAST_STEP = 16
#: The search goes straight to its last radius if that costs less than this many times the next one.
LAST_RADIUS_COST_RATIO = 3

#: Knuth's multiplier for hashing, a prime near 2**32 over the golden ratio. It scatters the sampled rows.
_SAMPLE_MULTIPLIER = 2654435761
#: The chance that two random letters are equal.
_RANDOM_AGREEMENT = 0.25
#: In the order of the native enum ``Metric``.
MEASURES = (*Metric, "dual")


class Meeting(enum.IntEnum):
    """Which rows j of the second side are compared with row i of the first. The native enum is the same."""

    ALL = 0
    #: Those with j >= i.
    FROM_SAME = 1
    #: Those with j > i.
    AFTER = 2


class Side(NamedTuple):
    """Words of one length, and their rows in their set."""

    letters: Letters
    ids: NDArray[np.uint32]

    @property
    def size(self) -> int:
        return len(self.ids)

    @property
    def length(self) -> int:
        return int(self.letters.shape[1])


def _side_of(words: WordSet, rows: Index, length: int) -> Side:
    letters = words.letters if len(rows) == words.size else words.letters[rows]
    return Side(np.ascontiguousarray(letters[:, :length]), rows.astype(np.uint32))


def by_length(words: WordSet, rows: Index) -> list[Side]:
    """These rows, which are in order, as one side for each length, shortest first."""
    lengths = words.lengths[rows]
    if len(rows) > 0 and lengths.min() == lengths.max():
        return [_side_of(words, rows, int(lengths[0]))]
    return [_side_of(words, rows[lengths == length], int(length)) for length in np.unique(lengths)]


def _mirror_image(side: Side, complement: bool) -> Side:
    letters = side.letters[:, ::-1].copy()
    if complement:
        letters ^= np.uint8(3)  # A C G T are 0 1 2 3
    return Side(letters, side.ids)


def _prefixes(sides: list[Side], length: int) -> Side:
    """The first ``length`` letters of every word, as one side."""
    if len(sides) == 1:
        return Side(np.ascontiguousarray(sides[0].letters[:, :length]), sides[0].ids)
    letters = np.concatenate([side.letters[:, :length] for side in sides])
    return Side(letters, np.concatenate([side.ids for side in sides]))


def _letter_shares(side: Side, width: int) -> NDArray[np.float64]:
    """For each of the first ``width`` positions, the share of each letter in a sample of the words."""
    rows = (np.arange(SAMPLE_SIZE) * _SAMPLE_MULTIPLIER) % side.size
    bins = side.letters[rows, :width] + 4 * np.arange(width)  # one bin for each position and letter
    counts = np.bincount(bins.ravel(), minlength=4 * width).reshape(width, 4)
    return counts / SAMPLE_SIZE


def _agreement(first: Side, second: Side) -> list[float]:
    """For each position that a key can use, about the chance that a word of each side has the same letter."""
    width = min(first.length, second.length, plans.KEYED_LETTERS)
    both_have_letter = _letter_shares(first, width) * _letter_shares(second, width)
    chances: list[float] = np.maximum(both_have_letter.sum(axis=1), _RANDOM_AGREEMENT).tolist()
    return chances


class _TwoSides(NamedTuple):
    """The arguments of ``PairSearch.meet``."""

    first: Side
    second: Side
    meeting: Meeting
    split: int

    @property
    def greatest_distance(self) -> int:
        return max(self.first.length, self.second.length)

    def workload(self, metric: Measure) -> Workload:
        first, second = self.first, self.second
        pairs = first.size * second.size
        if self.meeting != Meeting.ALL:
            pairs //= 2
        words = first.size if first is second else first.size + second.size
        return Workload(metric, (first.length, second.length), pairs, words)


def _plan_next_scan(workload: Workload, radius: int, last_radius: int) -> tuple[ScanPlan, int]:
    """The plan and the radius of the next scan. It is at ``radius``, unless the last costs little more."""
    plan = plans.cheapest(workload, radius)
    if radius < last_radius and not plan.compares_all_pairs:
        last_plan = plans.cheapest(workload, last_radius)
        if last_plan.cost < LAST_RADIUS_COST_RATIO * plan.cost:
            return last_plan, last_radius
    return plan, radius


class PairSearch:
    """Finds the least distance and the closest pairs, and counts the pairs closer than ``d``.

    Each call of a method adds more pairs to the same results. Hamming distance is taken over the length of
    the shorter word, and the edit distances over whole words. With d = 0, nothing is counted.
    """

    def __init__(
        self,
        metric: Measure,
        d: int,
        show: Reporter,
        note: str = "",
        most_listed: int = 0,
        *,
        needs_closest: bool = True,
        most_counted: int | None = None,
    ) -> None:
        """Without ``needs_closest``, no pair is sought that is d or more apart."""
        self._needs_closest = needs_closest
        self.metric = metric
        self.d = d
        self._tally = Tally(d - 1, SHOWN, most_counted or MAX_COUNTED, most_listed)
        self._show_fraction = lambda fraction: show(fraction, note)

    @property
    def pairs(self) -> list[tuple[int, int, int]]:
        """The (distance, row, row) of the closest few pairs met."""
        return self._tally.closest

    @property
    def least(self) -> int | None:
        """The least distance, or None if there is no pair."""
        return self.pairs[0][0] if self.pairs else None

    @property
    def counts(self) -> list[int]:
        """The number of pairs at each distance below d."""
        return self._tally.counts[: self.d]

    @property
    def listed(self) -> NDArray[np.uint32]:
        """A row of (distance, row, row) for each pair closer than d, up to ``most_listed``."""
        return self._tally.listed

    def closer_than(self, d: int) -> Index:
        """The same rows, for a d up to the search's own. If only a few were listed, they are the closest."""
        found = self.listed if len(self.listed) > SHOWN else np.array(self.pairs).reshape(-1, 3)
        return found[found[:, 0] < d].astype(np.intp)

    def within(self, sides: list[Side]) -> None:
        """Compare every two words. The sides are as ``by_length`` gives them."""
        self.within_lengths(sides)
        self.across_lengths(sides)

    def within_lengths(self, sides: list[Side]) -> None:
        """Compare every two words of equal length."""
        for side in sides:
            self.meet(side, side, Meeting.AFTER)

    def across_lengths(self, sides: list[Side]) -> None:
        """Compare every two words of different lengths."""
        for place, side in enumerate(sides):
            for longer in self._to_compare_with(side, sides[place + 1 :]):
                self.meet(side, longer)

    def between(self, first: list[Side], second: list[Side], *, equal_lengths: bool = True) -> None:
        """Compare each word of the first with each of the second, or only those of different lengths."""
        for side in first:
            shortest = side.length if equal_lengths else side.length + 1
            others = [other for other in second if other.length >= shortest]
            for other in self._to_compare_with(side, others):
                self.meet(side, other)
        for side in second:
            others = [other for other in first if other.length > side.length]
            for other in self._to_compare_with(side, others):
                self.meet(other, side)

    def mirrored(self, sides: list[Side], *, complement: bool) -> None:
        """Compare each word with the reverse, or the reverse complement, of each, its own included."""
        images = [_mirror_image(side, complement) for side in sides]
        # Mirroring both words keeps their distance, so half of the pairs will do. That fails under seqlev,
        # where only one end is free.
        meeting = Meeting.ALL if self.metric == Metric.SEQLEV else Meeting.FROM_SAME
        for side, image in zip(sides, images, strict=True):
            self.meet(side, image, meeting)
        self.between(sides, images, equal_lengths=False)

    def _to_compare_with(self, side: Side, longer_sides: list[Side]) -> list[Side]:
        """Under Hamming distance, the longer words are cut to the side's length and form one side."""
        if self.metric == Metric.HAMMING and longer_sides:
            return [_prefixes(longer_sides, side.length)]
        return longer_sides

    def meet(self, first: Side, second: Side, meeting: Meeting = Meeting.ALL, split: int = 0) -> None:
        """Compare two sides.

        The metric "dual" is for two indexes joined into one word. It is the greater of the Hamming distances
        before the position ``split`` and from it on.
        """
        sides = _TwoSides(first, second, meeting, split)
        workload = sides.workload(self.metric)
        if plans.all_pairs(workload).cost > SMALL_WORK:
            agreement = _agreement(first, second)
            if split > 0:  # the keys use only the first index
                agreement = agreement[:split]
            workload = workload._replace(agreement=agreement)
        if not self._needs_closest:
            self._scan(sides, plans.cheapest(workload, self.d - 1), self.d - 1, is_counting=True)
            return
        if workload.agreement:
            self._take_first_look(sides, workload)
        self._scan_at_growing_radius(sides, workload)

    def _take_first_look(self, sides: _TwoSides, workload: Workload) -> None:
        """Compare a few rows with all. That bounds the least distance, and in a dense code it reaches it."""
        # So many rows cost about as much as to bucket the words once.
        rows = max(FIRST_LOOK_ROWS, int(plans.BUCKETING_COST / workload.pair_cost))
        step = max(sides.first.size // rows, FIRST_LOOK_LEAST_STEP)
        self._scan(sides, plans.all_pairs(workload), sides.greatest_distance, is_counting=False, step=step)

    def _scan_at_growing_radius(self, sides: _TwoSides, workload: Workload) -> None:
        """Count the pairs closer than d in one scan. Then scan further, until no closer pair can remain."""
        greatest_distance = sides.greatest_distance
        # Small work is not sampled. It is always scanned, since that may name more of the closest pairs.
        may_stop_early = len(workload.agreement) > 0
        is_counting = self.d > 0 and self._tally.room > 0
        covered_radius = -1
        while covered_radius < greatest_distance:
            # The last radius is the one that rules out any pair closer than the closest so far.
            least = self.least
            last_radius = greatest_distance if least is None else least - 1
            if is_counting:
                last_radius = max(last_radius, self.d - 1)
            if may_stop_early and covered_radius >= last_radius:
                return

            if is_counting:
                radius = self.d - 1
            elif last_radius <= 0:
                radius = 0
            else:  # radius 1 covers radius 0 too
                radius = min(max(covered_radius + 1, 1), last_radius)
            plan, radius = _plan_next_scan(workload, radius, last_radius)
            if plan.compares_all_pairs:
                radius = greatest_distance
            self._scan(sides, plan, radius, is_counting=is_counting, covered_radius=covered_radius)

            was_cut_short = is_counting and self._tally.room == 0  # it reached MAX_COUNTED
            if not was_cut_short:
                covered_radius = radius
            is_counting = False

    def _scan(
        self,
        sides: _TwoSides,
        plan: ScanPlan,
        radius: int,
        *,
        is_counting: bool,
        covered_radius: int = -1,
        step: int = 1,
    ) -> None:
        """One native pass. Only one row in ``step`` of the first side takes part."""
        self._tally.scan(
            kernel_number(),
            sides.first.letters,
            sides.first.ids,
            sides.second.letters,
            sides.second.ids,
            metric=MEASURES.index(self.metric),
            split=sides.split,
            meeting=sides.meeting,
            keys=plan.keys,
            radius=radius,
            covered_radius=covered_radius,
            step=step,
            counting=is_counting,
            callback=self._show_fraction,
        )
