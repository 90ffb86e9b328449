"""The tests that a new word must pass by itself: the laboratory filters, and words of other lengths."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from dnacode._constructions.sieves import make_sieve
from dnacode._model.constraints import Constraints
from dnacode._model.metrics import Metric
from dnacode._model.words import Letters, Packed, unpack
from dnacode.code import Code, make_code
from dnacode.decoding import NO_MATCH

#: The rough work of looking one word up among some others.
_WORK_PER_LOOKUP = 400


def _reverse_complements(letters: Letters) -> Letters:
    return np.uint8(3) - letters[:, ::-1]


class _LengthComparison:
    """Tells whether the first letters of new words are within d - 1 of any of some other words."""

    def __init__(self, others: Letters, letters_read: int, metric: Metric, d: int) -> None:
        self._letters_read, self._radius = letters_read, d - 1
        # The decoder needs words as long as its radius. The same start on both words changes no distance.
        self._padding = max(self._radius - others.shape[1], 0)
        padded = self._padded(others)
        self._code: Code = make_code(padded, Constraints(padded.shape[1], metric=metric))

    def _padded(self, letters: Letters) -> Letters:
        return np.pad(letters, ((0, 0), (self._padding, 0)))

    def are_far(self, words: Letters) -> np.ndarray[tuple[int, ...], np.dtype[np.bool_]]:
        reads = self._padded(words[:, : self._letters_read])
        return np.asarray(self._code.decode(reads, max_errors=self._radius) == NO_MATCH)


def _comparisons(others: Letters, claims: Constraints) -> Iterator[_LengthComparison]:
    """What it takes to be d from words of another length, as ``verify`` measures that in each metric."""
    n, d, length = claims.n, claims.least_d, others.shape[1]
    if claims.metric == Metric.HAMMING:
        shared = min(n, length)
        yield _LengthComparison(others[:, :shared], shared, Metric.HAMMING, d)
    elif claims.metric == Metric.LEVENSHTEIN:
        yield _LengthComparison(others, n, Metric.LEVENSHTEIN, d)
    else:
        # Either whole word may be near a start of the other, if their lengths differ by less than d.
        for kept in range(max(n - d + 1, 1), min(length, n + d - 1) + 1):
            yield _LengthComparison(others[:, :kept], n, Metric.LEVENSHTEIN, d)
        for kept in range(max(length - d + 1, 1), min(n, length + d - 1) + 1):
            yield _LengthComparison(others, kept, Metric.LEVENSHTEIN, d)


class WordFilter:
    """Finds, lists and draws the words that pass. ``other_lengths`` has the included words of each."""

    def __init__(self, claims: Constraints, other_lengths: Sequence[Letters] = ()) -> None:
        self._claims, self._sieve = claims, make_sieve(claims)
        self._lookups = 0
        self._plain = [each for words in other_lengths for each in _comparisons(words, claims)]
        self._mirrored: list[_LengthComparison] = []
        if claims.rc:
            for words in other_lengths:
                self._mirrored += _comparisons(_reverse_complements(words), claims)

    @property
    def work(self) -> int:
        return self._sieve.work + _WORK_PER_LOOKUP * self._lookups

    @property
    def has_other_lengths(self) -> bool:
        return bool(self._plain)

    def _far_from_other_lengths(self, words: Packed) -> Packed:
        tests = [(comparison, False) for comparison in itertools.chain(self._plain, self._mirrored)]
        if self._claims.rc:
            tests += [(comparison, True) for comparison in self._plain]
        for comparison, is_word_mirrored in tests:
            letters = unpack(words, self._claims.n)
            self._lookups += len(words)
            words = words[comparison.are_far(_reverse_complements(letters) if is_word_mirrored else letters)]
        return words

    def passing(self, words: Packed) -> Packed:
        """Those of some words that pass, in their order."""
        return self._far_from_other_lengths(self._sieve.passing(words))

    def draw(self, attempts: int, seed: int) -> Packed:
        """Random words that pass: one or none from each attempt."""
        return self._far_from_other_lengths(self._sieve.draw(attempts, seed))

    def every_word(self, most: int, work: int) -> Packed | None:
        """All the words that pass, sorted; None if they are more than ``most``, or the work runs out."""
        words = self._sieve.every_word(most, work)
        return None if words is None else self._far_from_other_lengths(words)

    def arrange(self, words: Packed, seed: int, work: int) -> Packed:
        """A code with its positions and letters permuted so that as many words pass the sieve as can."""
        return self._sieve.arrange(words, seed, work)
