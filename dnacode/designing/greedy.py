"""The lexicode under a design's filters. Where filters or an edit metric spoil structure, it packs best.

A scan may take far longer than the rest of a design, so it has its own budget, and is given up as soon as it
is plain that it will not end within that or will not win. Both are judged from the part that is done. That
part is cheaper and holds more words than its share, so a scan that would have won is not given up.
"""

import math
from collections.abc import Iterator

import numpy as np

from dnacode._constructions.lexicodes import start_scan
from dnacode._constructions.sieves import Census, make_sieve
from dnacode._model.metrics import Metric
from dnacode._model.words import ALPHABET, Packed
from dnacode._runtime.work import MILLISECOND, SECOND
from dnacode.orders import Order

from .context import DesignContext

#: The work of a scan at effort 1. It is meant to be more than a fast machine does in a minute.
WORK_OF_SCAN = {Metric.HAMMING: 60 * SECOND, Metric.LEVENSHTEIN: 120 * SECOND, Metric.SEQLEV: 120 * SECOND}
#: A scan is looked at after this much work, and then whenever that has grown by this share or by this much.
_FIRST_STEP, _SHARE_OF_STEP, _LONGEST_STEP = 30 * MILLISECOND, 0.25, SECOND
#: A scan that is given up before it has done this share would take hours.
_LEAST_SHARE_WITHIN_REACH = 0.002
#: The share of the words that is scanned is known from a sample, and may be this much too large or small.
_MARGIN = 1.1


class GreedyStart:
    """One scan in alphabetical order, from the included words.

    A scan that cannot end within its budget goes on if it may reach ``wanted`` words, and until it has.
    """

    def __init__(self, context: DesignContext, effort: float, most_words: int, wanted: int | None) -> None:
        self._context, self._most_words, self._wanted = context, most_words, wanted
        self._budget = effort * WORK_OF_SCAN[context.claims.metric]
        self._census = Census.of(make_sieve(context.claims))
        self._scan = start_scan(context.claims, Order(context.n, ALPHABET, 0))
        self._scan.start_with(np.ascontiguousarray(context.fixed))
        #: The work and the size after each step.
        self._history: list[tuple[int, int]] = []
        self.is_complete = False
        #: Whether it stopped for lack of work, and some more effort would let it end.
        self.wants_more_effort = False

    @property
    def work(self) -> int:
        return self._scan.work

    @property
    def _size(self) -> int:
        return self._scan.size - len(self._context.fixed)

    def _cannot_win(self, size_to_beat: int) -> bool:
        share_done = self._census.share_before(self._scan.next_rank, rounds_up=False)
        return self._size > 0 and self._size * _MARGIN < size_to_beat * share_done

    def _may_reach_wanted(self) -> bool:
        """Whether it would, if each doubling of the work went on to gain as much as the last one did."""
        if self._wanted is None or self._size >= self._wanted:
            return False
        earlier = [size for work, size in self._history if 2 * work <= self.work]
        if not earlier:
            return True
        doublings_left = int(self._budget // self.work).bit_length()
        gain = min(self._size / max(earlier[-1], 1), 2)
        return self._size * math.prod([gain] * doublings_left) >= self._wanted

    def _is_past_budget(self) -> bool:
        work, share_done = self._scan.work, self._census.share_before(self._scan.next_rank)
        if work <= self._budget * min(share_done * _MARGIN, 1):
            return False
        if work <= self._budget and self._may_reach_wanted():
            return False
        is_within_reach = share_done > _LEAST_SHARE_WITHIN_REACH
        self.wants_more_effort = is_within_reach and self._context.claims.metric != Metric.HAMMING
        return True

    def steps(self, size_to_beat: int) -> Iterator[int]:
        """Scan until it ends or is given up. Yields the work of each step."""
        most_words = len(self._context.fixed) + self._most_words
        while not self.is_complete:
            work_before = self._scan.work
            step = max(_FIRST_STEP, int(_SHARE_OF_STEP * work_before))
            self.is_complete = self._scan.run(most_words, min(step, _LONGEST_STEP), None)
            self._history.append((self.work, self._size))
            yield self.work - work_before
            if not self.is_complete and (self._cannot_win(size_to_beat) or self._is_past_budget()):
                return

    def new_words(self) -> Packed:
        return self._context.filter.passing(self._scan.words()[len(self._context.fixed) :])
