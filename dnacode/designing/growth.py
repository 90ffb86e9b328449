"""The search for a large set: cheap methods first, then local search among the words that nearly fit.

The count that is wanted decides only how long it goes on. So a size that it once reached, it reaches for that
count too.
A *stream* adds batches of words to a code, each word if it has no conflict. The shares and limits here were
chosen by trial, on the cases of benchmarks/design.py.
"""

import functools
import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from dnacode._model.metrics import Metric
from dnacode._model.word_maps import mirror_maps
from dnacode._model.words import LOW_BITS, Packed, distinct, gc_contents
from dnacode._runtime.work import MICROSECOND, MILLISECOND, SECOND
from dnacode.searching.entry import DEFAULT_EFFORT, WORK_PER_EFFORT
from dnacode.searching.packings import BITMAP_LENGTHS, words_in_gaps

from .context import NO_WORDS, ConflictFreeSet, DesignContext
from .greedy import GreedyStart
from .starts import AlgebraicStarts, ShuffledCoset
from .unfiltered import UnfilteredCodes, is_unfiltered

#: The work of a whole search at effort 1, and of a quick look.
FULL_WORK, QUICK_WORK = 7 * SECOND, 250 * MILLISECOND
#: Without a count, a search ends once it has so many words.
PLENTY = 1 << 22
#: So that all work fits in 63 bits.
_MAX_EFFORT = 1e8
#: A search among few words gets this much for each, at most, and counts them as no fewer than this.
_WORK_PER_CANDIDATE, _FEWEST_CANDIDATES = 200 * MICROSECOND, 256
#: The search for additive codes gets this much for each word of the whole space, at most.
_ALGEBRA_WORK_PER_WORD = 20 * MICROSECOND
#: A stream may pass the budget by this much for each word that it has; by more if a count is wanted.
_GRACE_PER_WORD, _GRACE_PER_WORD_FOR_COUNT = 5 * MICROSECOND, 500 * MICROSECOND
#: The most words that are listed: where a bitmap can hold them, and where it cannot.
_MAX_LISTED, _MAX_LISTED_LONG = 1 << 24, 1 << 18
#: The same where listing gains little, or costs more for each word.
_MAX_LISTED_AT_A_LOSS = 1 << 21
#: A stream is worth going on with while it keeps one word in so many. That is e to this power.
_PRODUCTIVE_ONE_IN, _PRODUCTIVE_EXPONENT = 32, 3.5
#: A stream also ends if it keeps fewer than it would if one word in so many passed the filters.
_PASSING_ONE_IN = 64
_FIRST_BATCH, _SMALLEST_BATCH, _LARGEST_BATCH = 2048, 512, 1 << 21
_WANTED_WITH_SPARE = 1.02
#: From so many refused words, the share that fits is known well enough.
_REFUSALS_TO_JUDGE = 64
#: The most that is hoped for: a factor over a stream that has run dry, or over a structured code to which it
#: added little; and a share for each doubling of the work of local search.
_HOPE_AFTER_STREAM, _HOPE_WITH_STRUCTURE, _HOPE_PER_DOUBLING = 8, 1.4, 0.05
#: A round of local search has so many candidates for each chosen word, and at least so many in all.
_CANDIDATES_PER_WORD, _FEWEST_IN_ROUND = 12, 4000
#: No candidate of a round has more conflicts: where all words are listed, and where they are sampled.
_MOST_CONFLICTS_LISTED, _MOST_CONFLICTS_SAMPLED = 4, 2
#: The same for words from the gaps of a code, which are listed with this share of the code left out.
_MOST_CONFLICTS_IN_GAPS, _SHARE_LEFT_OUT = 3, 0.45
_SMALLEST_SAMPLE, _LARGEST_SAMPLE, _WORK_PER_SAMPLED_WORD = 64, 1 << 19, 150
#: The shares of what is left that go to algebra and to greedy starts.
_ALGEBRA_SHARE, _TRIAL_SHARE = 0.4, 0.4
#: The work is cut into so many rounds: to try a start, to stay with the best, and where words are sampled.
_TRIAL_ROUNDS, _FINAL_ROUNDS, _SAMPLED_ROUNDS = 64, 10, 16
#: A greedy start is a rival to a structured one if it has this share of its size.
_RIVAL_SHARE = 0.9
#: A structured code with no rival is left after so many rounds with no gain.
_IDLE_ROUNDS = 2
#: The greedy orders to try, as the weights of a word's number of runs and of its nearness to half GC.
_ORDER_WEIGHTS = ((1, 1), (0, 1), (0, 0), (2, 1), (1, 2), (1, 0))
_WORK_TO_SORT_WORD = 30


def _mutants(context: DesignContext, code: Packed, size: int) -> Packed:
    """Random words of a code. A third each have one, two and three letters changed at random."""
    words = code[context.random_bits(size) % np.uint64(max(len(code), 1))] if len(code) else NO_WORDS.copy()
    for start in range(0, len(words), size // 3 + 1):
        bits = context.random_bits(len(words) - start)
        changes, positions = bits >> np.uint64(62), bits % np.uint64(context.n)
        words[start:] ^= changes << (np.uint64(2) * positions)
    return words


def fresh_candidates(context: DesignContext, code: Packed, known: Packed, size: int) -> Packed:
    """About so many words that pass the filters, sorted: from ``known``, near the code, and at random."""
    if context.stock is not None:
        return distinct(context.shuffled(context.stock)[:size])
    near = _mutants(context, code, size)
    drawn = context.filter.draw(size // 4, context.next_seed())
    return distinct(np.concatenate([known[:size], context.filter.passing(near), drawn]))


def nearly_fitting(context: DesignContext, code: Packed, known: Packed, work: int) -> Packed:
    """The code, and as many words with few conflicts with it as so much work finds, sorted."""
    size = int(min(work / context.query_cost(code), _LARGEST_SAMPLE)) + _SMALLEST_SAMPLE
    words = fresh_candidates(context, code, known, size)
    conflicts = context.conflict_counts(code, words)
    context.spend(_WORK_PER_SAMPLED_WORD * size)
    return distinct(np.concatenate([code, words[conflicts <= _MOST_CONFLICTS_SAMPLED]]))


def _greedy_orders(context: DesignContext, words: Packed) -> Iterator[NDArray[np.uint32]]:
    """Orders in which to take the words greedily: those with the fewest neighbours first.

    Such words have long runs, or lie at the edge of the range of GC-content.
    """
    n = context.n
    differ = words ^ (words >> np.uint64(2))
    between_letters = LOW_BITS >> np.uint64(64 - 2 * (n - 1))
    changes_of_letter = np.bitwise_count((differ | (differ >> np.uint64(1))) & between_letters)
    del differ
    nearness_to_half = (n - np.abs(2 * gc_contents(words).view(np.int8) - n)).view(np.uint8) // 2
    for of_runs, of_gc in _ORDER_WEIGHTS:
        context.spend(_WORK_TO_SORT_WORD * len(words))
        keys = of_runs * changes_of_letter + of_gc * nearness_to_half
        yield keys.argsort(kind="stable").astype(np.uint32)


class Growth:
    """Iterate over it for the best set so far, without the included words, after each step."""

    def __init__(
        self, context: DesignContext, *, seed: int, effort: float, ceiling: int, wanted: int | None
    ) -> None:
        """``wanted`` is the number of new words that is asked for, if any is."""
        self._context, self._seed, self._effort = context, seed, min(effort, _MAX_EFFORT)
        self.budget = int(self._effort * FULL_WORK) + 1
        self.best = NO_WORDS
        #: No set has more words. It falls once the words that pass the filters are listed.
        self.ceiling = ceiling
        #: Whether the budget ended while words were still easy to add.
        self.was_cut_short = False
        self._grace = effort * (_GRACE_PER_WORD if wanted is None else _GRACE_PER_WORD_FOR_COUNT)
        self._wanted = wanted
        self._hope = math.inf
        self._work_of_scan = math.inf
        #: Whether only local search is left, whose gains are small.
        self._has_settled = False

    def __iter__(self) -> Iterator[Packed]:
        for code in self._steps():
            if len(code) >= len(self.best):
                self.best = code
            yield self.best
            if len(self.best) >= self.ceiling:
                return

    @property
    def outlook(self) -> float:
        """A generous guess at the size that the search will end on."""
        factor = self._hope
        if self._has_settled:
            doublings_left = (self.budget // (self._context.work + 1)).bit_length()
            factor = 1 + _HOPE_PER_DOUBLING * doublings_left
        return min(self.ceiling, (len(self.best) + 2) * factor)

    @property
    def _work_left(self) -> int:
        return self.budget - self._context.work

    def _steps(self) -> Iterator[Packed]:
        context = self._context
        if context.stock is not None:
            yield from self._search_among(context.stock, NO_WORDS)
            return
        starts = AlgebraicStarts(context) if context.claims.metric == Metric.HAMMING else None
        unfiltered = UnfilteredCodes(context, self._seed) if is_unfiltered(context) else None
        if starts is not None:
            yield from self._known_codes(starts)
        if unfiltered is not None:
            yield unfiltered.from_catalogue(len(self.best))
        yield from self._improve(starts, unfiltered)
        if unfiltered is not None:
            yield from self._search_unfiltered(unfiltered, DEFAULT_EFFORT)

    def _known_codes(self, starts: AlgebraicStarts) -> Iterator[Packed]:
        if (large := starts.too_large_to_list()) is not None:
            add = functools.partial(self._context.joined, is_closed=large.equals_its_reverse_complement())
            yield from self._stream(NO_WORDS, ShuffledCoset(self._context, large).take, add)
        yield from starts.known()

    def _search_unfiltered(self, unfiltered: UnfilteredCodes, search_effort: float) -> Iterator[Packed]:
        """Its work is on top of the budget, so the other methods lose none."""
        steps = unfiltered.searched(self._effort * search_effort * WORK_PER_EFFORT, len(self.best))
        work_left = self._work_left
        for code in steps:
            self.budget = self._context.work + work_left
            yield code

    def _most_to_list(self) -> int:
        if self._context.n not in BITMAP_LENGTHS:
            return _MAX_LISTED_LONG
        return _MAX_LISTED_AT_A_LOSS if self._context.filter.has_other_lengths else _MAX_LISTED

    def _improve(
        self, starts: AlgebraicStarts | None, unfiltered: UnfilteredCodes | None
    ) -> Iterator[Packed]:
        context, start = self._context, self.best
        passing, most = context.estimated_passing(), self._most_to_list()
        yield from self._add_random_words(QUICK_WORK if passing <= most else math.inf)
        if unfiltered is not None:
            for code in self._search_unfiltered(unfiltered, search_effort=1):
                start = max(start, code, key=len)
                yield code
        if starts is not None and 2 * len(starts.best) > len(self.best) and self._work_left > 0:
            work = min(_ALGEBRA_SHARE * self._work_left, self._effort * _ALGEBRA_WORK_PER_WORD * 4**context.n)
            yield from starts.searched(int(work))
            start = max(start, starts.best, key=len)
        size_before = len(self.best)
        yield from self._greedy_code()
        if len(self.best) > size_before:
            start = self.best
        if self._work_left <= 0:
            return
        # Beyond d = 3, a code with structure that is far ahead gains too little to pay for a long list.
        is_rigid = self._hope < _HOPE_AFTER_STREAM and context.d > 3 and starts is not None
        if passing <= (min(most, _MAX_LISTED_AT_A_LOSS) if is_rigid else most):
            words = context.filter.every_word(most, 8 * QUICK_WORK if passing else QUICK_WORK)
            if words is not None:
                yield from self._search_among(words, start)
                return
        if context.claims.metric != Metric.HAMMING:
            yield from self._search_in_gaps()
        yield from self._search_by_sampling(_IDLE_ROUNDS if is_rigid else math.inf)

    def _greedy_code(self) -> Iterator[Packed]:
        """Its work is on top of the budget, so the other methods lose none."""
        greedy = GreedyStart(self._context, self._effort, max(self._wanted or 0, PLENTY), self._wanted)
        for work in greedy.steps(len(self.best)):
            self._context.spend(work)
            self.budget += work
            yield NO_WORDS
        self.was_cut_short |= greedy.wants_more_effort
        if greedy.is_complete:
            self._work_of_scan = greedy.work
        code = greedy.new_words()
        if len(code) <= len(self.best):
            return
        yield code
        if greedy.is_complete:
            self.was_cut_short, self._hope = False, _HOPE_WITH_STRUCTURE
        else:
            yield from self._add_random_words(math.inf)

    def _add_random_words(self, work: float) -> Iterator[Packed]:
        """Add random words to the best code. How many of them fit tells what may be hoped for."""
        context, start, stop = self._context, self.best, self._context.work + work

        def draw(size: int) -> Packed:
            return context.filter.draw(size, context.next_seed())

        def add(code: Packed, words: Packed) -> Packed:
            longer = context.extended(code, words)
            refused = len(words) - (len(longer) - len(code))
            if refused >= _REFUSALS_TO_JUDGE:  # the share that fits falls about exponentially
                self._hope = _HOPE_AFTER_STREAM * _PRODUCTIVE_EXPONENT * len(words) / refused
            return longer

        for code in self._stream(start, draw, add):
            yield code
            if context.work > stop:
                return
        self._hope = _HOPE_AFTER_STREAM
        if len(self.best) and len(start) >= _RIVAL_SHARE * len(self.best):
            # Under rc, a later coset may be its own reverse complement, and so lose far fewer words.
            self._hope = 2 * _HOPE_WITH_STRUCTURE if context.claims.rc else _HOPE_WITH_STRUCTURE
        yield self.best

    def _stream(
        self, code: Packed, take: Callable[[int], Packed], add: Callable[[Packed, Packed], Packed]
    ) -> Iterator[Packed]:
        """Add batches of words to a code, while that pays."""
        context, size = self._context, _FIRST_BATCH
        while True:
            work_before, size_before = context.work, len(code)
            batch = take(size)
            words = context.filter.passing(batch)
            code = add(code, words)
            yield code
            tried = max(len(words), len(batch) // _PASSING_ONE_IN)
            if (len(code) - size_before) * _PRODUCTIVE_ONE_IN <= tried:
                return
            if self._work_left + self._grace * len(code) <= 0:
                self.was_cut_short = True
                return
            # Each batch may index the code anew, so batches grow with it as far as their work allows.
            work_for_batch = max(2 * QUICK_WORK, context.work // 4)
            affordable = len(words) * work_for_batch // (context.work - work_before + 1)
            wanted = max(min(len(code), affordable), _SMALLEST_BATCH)
            if self._wanted is not None and 2 * (len(code) - size_before) > len(words):
                # Most words fit, so the count is sure to be reached, and there is no need to go far past it.
                lacking = max(_WANTED_WITH_SPARE * self._wanted - len(code), _SMALLEST_BATCH)
                wanted = min(wanted, int(lacking * len(words) / (len(code) - size_before)))
            size = min(wanted * len(batch) // len(words), _LARGEST_BATCH)

    def _improved(self, code: Packed, candidates: Packed, work: int) -> Packed:
        choice = ConflictFreeSet(self._context, candidates)
        choice.move_to(code)
        choice.improve(work, patience=len(code) + 1, depth=2)
        return choice.chosen()

    def _search_by_sampling(self, idle_rounds: float) -> Iterator[Packed]:
        """Local search where the words are too many to list."""
        context, words = self._context, NO_WORDS
        while idle_rounds and self._work_left > 4 * len(self.best) * context.query_cost(self.best):
            work = min(self._work_left, FULL_WORK // _SAMPLED_ROUNDS)
            words = nearly_fitting(context, self.best, context.shuffled(words), work)
            if not len(words):
                return
            size = len(self.best)
            code = self._improved(self.best, words, min(work, 20 * _WORK_PER_CANDIDATE * len(words)) // 2)
            if len(code) == size:
                idle_rounds -= 1
            self._has_settled = len(code) <= size * (1 + _HOPE_PER_DOUBLING / 5) + 1
            yield code

    def _search_in_gaps(self) -> Iterator[Packed]:
        """Local search under an edit metric, among the words that a scan finds between the codewords."""
        context, words = self._context, NO_WORDS
        mirrors = mirror_maps(context.claims.rc, reverse=False)
        while self._work_left > self._work_of_scan and len(self.best):
            kept = context.shuffled(self.best)[math.ceil(_SHARE_LEFT_OUT * len(self.best)) :]
            kept = np.concatenate([context.fixed, kept])
            found, work = words_in_gaps(context.claims, mirrors, kept, _LARGEST_SAMPLE, self._work_left)
            context.spend(work)
            words = distinct(np.concatenate([words, context.filter.passing(found)]))
            words = words[context.conflict_counts(self.best, words) <= _MOST_CONFLICTS_IN_GAPS]
            self._has_settled = True
            yield self._improved(self.best, distinct(np.concatenate([self.best, words])), work // 2)

    def _polish(self, choice: ConflictFreeSet, work: int) -> Packed:
        """One round of local search among the words that have the fewest conflicts with chosen ones."""
        code, conflicts = choice.chosen(), choice.conflict_counts()
        room = max(_CANDIDATES_PER_WORD * len(code), _FEWEST_IN_ROUND)
        totals = np.cumsum([np.count_nonzero(conflicts == k) for k in range(_MOST_CONFLICTS_LISTED + 1)])
        most = min(max(int(totals.searchsorted(room)), 1), _MOST_CONFLICTS_LISTED)
        room_left = max(room - totals[most - 1], 0)
        some_with_most = self._context.shuffled(choice.candidates[conflicts == most])[:room_left]
        words = distinct(np.concatenate([code, choice.candidates[conflicts < most], some_with_most]))
        choice.move_to(self._improved(code, words, work))
        choice.fill_places(np.flatnonzero(choice.conflict_counts() == 0).astype(np.uint32))
        return choice.chosen()

    def _search_among(self, words: Packed, start: Packed) -> Iterator[Packed]:
        """Local search with every allowed word at hand: try several starts, then stay with the best."""
        context = self._context
        choice = ConflictFreeSet(context, words)
        choice.rule_out_near(context.fixed)
        free = int(np.count_nonzero(choice.conflict_counts() == 0))
        self.ceiling = min(self.ceiling, free)
        worthwhile = int(self._effort * _WORK_PER_CANDIDATE * max(free, _FEWEST_CANDIDATES))
        work = max(min(self._work_left, worthwhile), 1)
        self.budget = context.work + work
        for order in _greedy_orders(context, words):
            for first_words in [start, NO_WORDS] if len(start) else [NO_WORDS]:
                choice.move_to(first_words)
                choice.fill_places(order)
                yield choice.chosen()
                greedy = self._polish(choice, work // _TRIAL_ROUNDS)
                yield greedy
                if self._work_left <= 0:
                    return
            self._has_settled, start = True, NO_WORDS
            is_rival = len(greedy) >= _RIVAL_SHARE * len(self.best)
            if not is_rival or self._work_left < work * (1 - _TRIAL_SHARE):
                break
        choice.move_to(self.best)
        idle_rounds = math.inf if is_rival else _IDLE_ROUNDS
        while self._work_left > 0 and idle_rounds:
            size = len(self.best)
            yield self._polish(choice, min(work // _FINAL_ROUNDS, self._work_left))
            if len(self.best) == size:
                idle_rounds -= 1
