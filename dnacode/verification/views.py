"""What a plot shows of each set: its words as they are read, pool by pool, as the verdict takes them."""

import dataclasses
import functools
from typing import Any, NamedTuple

import numpy as np

from dnacode._model.metrics import Metric
from dnacode._model.words import ALPHABET, Letters
from dnacode._runtime.progress import silent
from dnacode.formats.wordset import PAD, Labels, WordSet
from dnacode.runs.description import PlacedIndex, Pool
from dnacode.runs.places import Place

from .cycles import Reads, symbols_by_cycle
from .pairs import SPECTRUM_WORDS, PairSearch, by_length
from .results import SetReport

_ROWS_AT_ONCE = 1 << 16


class Spectrum(NamedTuple):
    """Some samples of one pool, among which the pairs at each distance are counted when they are drawn."""

    pool: Pool
    metric: Metric
    #: Whether the pool has more.
    is_sample: bool

    def pair_counts(self) -> list[int]:
        """Samples with several indexes are as far apart as they are in the one that differs most."""
        if self.metric == Metric.HAMMING or len(self.pool.indexes) > 1:
            pairs = np.column_stack(np.triu_indices(self.pool.size, 1))
            return list(
                np.bincount(Reads.of(self.pool).distances_within(pairs).max(axis=1, initial=0)).tolist()
            )
        words = self.pool.indexes[0].words.first_readings()
        search = PairSearch(self.metric, words.letters.shape[1] + 1, silent)
        search.within(by_length(words, np.flatnonzero(words.lengths)))
        return search.counts


@dataclasses.dataclass(frozen=True, eq=False)
class View:
    """One index in one pool. It holds only a sample of a large one."""

    set_name: str
    pool_name: str
    size: int
    #: For each cycle, the words with A, C, G and T there; and the words of each GC-content.
    letter_counts: list[list[int]]
    gc_counts: list[int]
    #: That of the samples, for their first index alone.
    spectrum: Spectrum | None
    #: The distance of the samples that collide or are closest, if they are in this pool.
    least: int | None = None


def _bare(index: PlacedIndex) -> PlacedIndex:
    """Without the names of the whole file."""
    return dataclasses.replace(index, words=WordSet("", index.words.letters, index.words.lengths, Labels()))


def _spectrum(pool: Pool, metric: Metric) -> Spectrum:
    if pool.size <= SPECTRUM_WORDS:
        return Spectrum(pool.changed(_bare), metric, is_sample=False)
    rows = np.sort(np.random.default_rng(0).choice(pool.size, SPECTRUM_WORDS, replace=False))
    return Spectrum(pool.take(rows).changed(_bare), metric, is_sample=True)


def _counts(symbols: Letters) -> tuple[list[list[int]], list[int]]:
    letters, gc = (
        np.zeros((symbols.shape[1], len(ALPHABET)), np.int64),
        np.zeros(symbols.shape[1] + 1, np.int64),
    )
    for start in range(0, len(symbols), _ROWS_AT_ONCE):
        block = symbols[start : start + _ROWS_AT_ONCE]
        has_letter = [block == letter for letter in range(len(ALPHABET))]
        letters += np.column_stack([each.sum(axis=0) for each in has_letter])
        is_word = (block != PAD).any(axis=1)
        gc += np.bincount((has_letter[1] | has_letter[2]).sum(axis=1)[is_word], minlength=len(gc))
    return letters.tolist(), gc.tolist()


def views_of(
    pool: Pool, metric: Metric, counts_of_set: tuple[list[list[int]], list[int]] | None
) -> list[View]:
    """``counts_of_set`` saves counting again, where the pool is just a set that has been measured."""
    return [
        View(
            index.words.name,
            pool.name,
            int(np.count_nonzero(index.words.lengths)),
            *(counts_of_set or _counts(symbols_by_cycle(index))),
            _spectrum(pool, metric) if index is pool.indexes[0] else None,
        )
        for index in pool.indexes
    ]


def views_of_release(sets: list[SetReport], samples: list[functools.partial[Any]]) -> list[View]:
    """Those of a report that a release pickled. It kept a sample of each set, without its pools."""
    views = []
    for measured, sample in zip(sets, samples, strict=True):
        words, metric = sample.args
        rows = np.arange(words.size)
        index = PlacedIndex(
            1, words, (Place(),), np.zeros(words.size, np.uint16), np.zeros(words.size, np.uint8)
        )
        spectrum = Spectrum(Pool("", rows, rows, (index,)), metric, is_sample=words.size < measured.size)
        counts = measured.letter_counts, measured.gc_counts
        views.append(View(measured.name, "", measured.size, *counts, spectrum, measured.min_distance))
    return views
