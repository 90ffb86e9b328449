"""Lists the light words of an additive code by Brouwer and Zimmermann's method, without listing the rest.

Elimination gives each row a pivot: a bit at which all other rows are 0. The positions of the pivots are an
information set. A word that uses the rows of t of those positions has t letters there that are not A. So
once the words that use up to t positions are listed, every other word weighs at least t + 1 there. The
positions that are left give a second set, and so on. The sets are disjoint, so their weights add up.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._math import gf2
from dnacode._model.planes import fill_of, template_of, word_of
from dnacode._model.words import Packed

#: About so many words are weighed at once. They take 128 kB.
WORDS_PER_BLOCK = 1 << 14


class InformationSet(NamedTuple):
    #: For each position of the set, the sums of one or both of the rows that have their pivots there.
    sums: list[list[int]]
    #: The rows that found no pivot in the set. Any sum of them may be part of a word.
    free_rows: list[int]

    def word_counts(self) -> list[int]:
        """Entry t is the number of words that use exactly t of the positions."""
        counts = [1 << len(self.free_rows)]
        for sums in self.sums:
            without_it, with_it = [*counts, 0], [0, *counts]
            counts = [a + len(sums) * b for a, b in zip(without_it, with_it, strict=True)]
        return counts


class Round(NamedTuple):
    """The listing of the words that use exactly so many positions of one set."""

    information_set: InformationSet
    positions_used: int
    word_count: int


def weights(words: Packed) -> NDArray[np.uint8]:
    """The number of letters that are not A, in each word."""
    return np.bitwise_count(fill_of(words | template_of(words)))


def _rank_at(rows: Sequence[int], position: int) -> int:
    both_bits = word_of(1 << position, 1 << position)
    letters = {row & both_bits for row in rows} - {0}
    return min(len(letters), 2)


def _take_information_set(rows: Sequence[int], unused_positions: list[int]) -> InformationSet:
    """An information set among the unused positions, which then lose those of the set."""
    free_rows = list(rows)
    pivot_rows: list[int] = []
    rows_at_position = []
    # Positions that take two pivots go first. That keeps the set small, and leaves more for the next.
    for wanted_rank in (2, 1):
        for position in list(unused_positions):
            if _rank_at(free_rows, position) != wanted_rank:
                continue
            unused_positions.remove(position)
            rows_at_position.append(range(len(pivot_rows), len(pivot_rows) + wanted_rank))
            for bit in (word_of(0, 1 << position), word_of(1 << position, 0)):
                chosen = next((row for row in free_rows if row & bit), None)
                if chosen is None:
                    continue
                free_rows.remove(chosen)
                free_rows = [row ^ chosen if row & bit else row for row in free_rows]
                pivot_rows = [row ^ chosen if row & bit else row for row in pivot_rows]
                pivot_rows.append(chosen)

    sums = []
    for numbers in rows_at_position:
        first, last = pivot_rows[numbers[0]], pivot_rows[numbers[-1]]
        sums.append([first] if len(numbers) == 1 else [first, last, first ^ last])
    return InformationSet(sums, free_rows)


def plan(rows: Sequence[int], n: int, d: int) -> list[Round]:
    """Rounds that between them list every word lighter than d. The rows must be independent.

    Each round raises the weight of the unlisted words by 1, so d of them are enough. The cheapest goes first.
    """
    sets: list[InformationSet] = []
    unused_positions = list(range(n))
    while not sets or (unused_positions and sets[-1].sums):
        sets.append(_take_information_set(rows, unused_positions))

    waiting = [[Round(each, used, count) for used, count in enumerate(each.word_counts())] for each in sets]
    rounds: list[Round] = []
    # Once a set has had all of its rounds, the whole code is listed.
    while len(rounds) < d and all(waiting):
        cheapest = min(waiting, key=lambda rounds_of_set: rounds_of_set[0].word_count)
        rounds.append(cheapest.pop(0))
    return rounds


def _words_by_positions_used(sums: list[list[int]], free_rows: list[int], most: int) -> list[Packed]:
    """Entry t has the words that use exactly t of the positions, up to ``most``."""
    words = [gf2.subset_sums(free_rows)] + [np.empty(0, np.uint64) for _ in range(most)]
    for at_position in sums:
        addends = np.array(at_position, np.uint64)
        # The greatest t goes first, so that no word uses this position twice.
        for used in range(most, 0, -1):
            extended = words[used - 1][:, None] ^ addends
            words[used] = np.concatenate([words[used], extended.ravel()])
    return words


def _words_of(one_round: Round) -> Iterator[Packed]:
    """The words of a round, in blocks. Each is a word from one half of the set plus one from the other."""
    (sums, free_rows), used = one_round.information_set, one_round.positions_used
    first_half = _words_by_positions_used(sums[::2], free_rows[::2], used)
    second_half = _words_by_positions_used(sums[1::2], free_rows[1::2], used)
    for first, second in zip(first_half, reversed(second_half), strict=True):
        fewer, more = sorted((first, second), key=len)
        if len(fewer) == 0:
            continue
        step = max(WORDS_PER_BLOCK // len(more), 1)
        for start in range(0, len(fewer), step):
            yield (fewer[start : start + step, None] ^ more).ravel()


def light_words(rounds: Sequence[Round], d: int) -> Iterator[Packed]:
    """The words lighter than d that the rounds list, without 0. No block is empty, and words may recur."""
    for one_round in rounds:
        for words in _words_of(one_round):
            light = words[weights(words) < d]
            if light.any():
                yield light[light != 0]
