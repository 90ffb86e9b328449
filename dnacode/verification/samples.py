"""Finds the samples of each pool that cannot be told apart."""

import dataclasses
import functools
from collections.abc import Callable, Iterator

import numpy as np

from dnacode._extensions.pairs import first_equal_rows
from dnacode._model.metrics import Metric
from dnacode._runtime.progress import Reporter
from dnacode.formats.pools.samples import Samples
from dnacode.formats.remarks import Remarks
from dnacode.formats.wordset import in_pool
from dnacode.runs.allowances import Allowance, Rule
from dnacode.runs.description import PlacedIndex, Pool
from dnacode.runs.places import Extent
from dnacode.runs.sheets import describe, describe_pool, lanes_of
from dnacode.runs.spelling import MAX_READINGS, reading_counts

from .close_pairs import ClosePairs, Repeats, measurer, split_repeats
from .collisions import find_collisions, largest_safe
from .copies import one_copy
from .cycles import Reads, closest_pairs
from .pairs import SHOWN
from .results import Entry, Pair

ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
#: Under an edit metric, the ambiguity codes of a pool are spelled out if that adds no more words than this.
_MOST_SPELLED = 1_000_000


def sample_entry(samples: Samples, row: int) -> Entry:
    return Entry(samples.barcode(row), *samples.first.label(row))


def spelled(allowances: list[int]) -> str:
    """Allowances as ``--mismatches`` takes them."""
    return str(allowances[0]) if len(set(allowances)) == 1 else ",".join(map(str, allowances))


def _as_whole_word(index: PlacedIndex) -> PlacedIndex:
    return index.moved(lambda place: dataclasses.replace(place, extent=Extent.WHOLE))


def _with_first_readings(index: PlacedIndex) -> PlacedIndex:
    return dataclasses.replace(index, words=index.words.first_readings())


def _distinct_rows(pool: Pool) -> tuple[Pool, Repeats]:
    """The first of each different row, and how the others repeat those, by their rows in the file."""
    columns = []
    for index in pool.indexes:
        columns.append(index.words.letters)
        if len(index.places) > 1 or index.allowances.any():
            columns += [index.place_of_row[:, None].view(np.uint8), index.allowances[:, None]]
    places = split_repeats(columns[0] if len(columns) == 1 else np.hstack(columns), np.arange(pool.size))
    distinct = pool.take(places.distinct) if len(places.others) else pool
    return distinct, Repeats(*(pool.rows[each] for each in places))


def _words_of_index(pool: Pool) -> tuple[Pool, Repeats]:
    """The same for a pool of one index, where rows that have the very same word count as one sample."""
    distinct, repeats = _distinct_rows(pool)
    if not distinct.size:
        return distinct, repeats
    firsts = first_equal_rows(np.ascontiguousarray(Reads.of(distinct).indexes[0]))
    return dataclasses.replace(distinct, samples=firsts.astype(np.intp)), repeats


class SampleJudge:
    """Judges one list of samples. ``most_listed`` is how many pairs of each kind are kept."""

    def __init__(
        self,
        samples: Samples,
        metric: Metric,
        remarks: Remarks,
        show: Reporter,
        most_listed: int,
        is_i5_turned: bool | None = None,
    ) -> None:
        self.samples, self.metric, self._show, self._most_listed = samples, metric, show, most_listed
        self._as_read = samples.changed(lambda words: one_copy(words, remarks))
        self.entry: Callable[[int], Entry] = functools.partial(sample_entry, samples)
        self._has_index, self._is_i5_turned = samples.has_index, is_i5_turned
        #: The least distance between samples, where the caller has measured it. It can save a search.
        self.known_distance: int | None = None
        #: Whether a claim of d is checked, under which a word that starts another has failed already.
        self.has_claim_of_distance = False

    @property
    def is_plain(self) -> bool:
        """Whether it is just a set of words, whose distance is that of the samples."""
        samples = self._as_read
        return len(samples.indexes) == 1 and samples.rules is None and not samples.first.has_ambiguity_codes

    def as_one_lane(self, *, keeps_skipped_cycles: bool) -> Reads:
        """All the rows, as they are written and with no mismatches allowed."""
        pool = describe_pool(self._as_read, "", np.arange(self.samples.size), Allowance((0,)))
        return Reads.of(pool, keeps_skipped_cycles=keeps_skipped_cycles)

    def pools_with_indexes(self, allowance: Allowance) -> Iterator[Pool]:
        """The rows of each pool that have an index, if any do."""
        for pool in describe(self._as_read, allowance, is_i5_turned=self._is_i5_turned).pools:
            if self._has_index[pool.rows].any():
                yield pool.only(self._has_index[pool.rows])

    def _pools(self, allowance: Allowance) -> Iterator[Pool]:
        """As they are judged. Levenshtein distance is that of whole words, except in a sheet."""
        for pool in self.pools_with_indexes(allowance):
            if self.metric == Metric.LEVENSHTEIN and self.samples.rules is None:
                pool = pool.changed(_as_whole_word)
            if self.metric != Metric.HAMMING and any(
                index.words.has_ambiguity_codes for index in pool.indexes
            ):
                counts = reading_counts(pool)
                if counts.max() > MAX_READINGS or counts.sum() > pool.size + _MOST_SPELLED:
                    pool = pool.changed(_with_first_readings)
            yield pool

    def without_index(self) -> Iterator[ClosePairs]:
        """A sample with no index takes every read of its lane, so it must be alone there."""
        if self._has_index.all():
            return
        for pool, rows in lanes_of(self.samples):
            for row in rows[~self._has_index[rows]].tolist():
                others = rows[(rows > row) | self._has_index[rows]]
                others = others[: max(self._most_listed, 1) if self._most_listed > SHOWN else 1]
                if len(others):
                    pairs = np.column_stack([np.full(len(others), row), others])
                    yield ClosePairs("no_index", pool, 1, pairs, self.entry, self.entry, _explain_no_index)

    def collisions(self, allowance: Allowance) -> Iterator[ClosePairs]:
        """The repeats of each pool, and its collisions: between samples, and within one."""
        kind = "mismatches" if allowance.is_claimed(self.samples) else "duplicate"
        for pool in self._pools(allowance):
            distinct, repeats = _distinct_rows(pool)
            yield self._repeats(pool.name, repeats)
            if allowance.rule_in(self.samples, pool.name) is Rule.BOTH or len(pool.indexes) == 1:
                if not self._is_settled(distinct, allowance):
                    yield from self._colliding(kind, distinct, repeats)
                continue
            yield from self._colliding(kind, distinct, repeats, is_exact=True)
            for at, index in enumerate(pool.indexes if allowance.is_claimed(self.samples) else ()):
                alone = dataclasses.replace(pool, indexes=(index,)).only(index.words.lengths > 0)
                yield from self._colliding(kind, *_words_of_index(alone), in_index=(pool, at))

    def _is_settled(self, pool: Pool, allowance: Allowance) -> bool:
        """Whether a search could find nothing that is not known."""
        if (self.known_distance or 0) > 2 * pool.most_allowed:
            return True
        if self.has_claim_of_distance and not allowance.is_claimed(self.samples):
            return True
        lengths = pool.indexes[0].words.lengths
        return self.is_plain and not pool.most_allowed and lengths.min() == lengths.max()

    def _repeats(self, pool: str, repeats: Repeats) -> ClosePairs:
        def explain(pair: Pair, first: int, second: int) -> str:
            if pair.first.word == pair.second.word:
                return f"{pair} are the same"
            return f"{pair} are the same in the letters that tell samples apart"

        pairs = repeats.pairs(self._most_listed)
        return ClosePairs("duplicate", pool, len(repeats.others), pairs, self.entry, self.entry, explain)

    def _explain(self, pool: Pool, index: int | None, pair: Pair, first: int, second: int) -> str:
        ours, theirs = (
            spelled([int(each.allowances[pool.rows.searchsorted(row)]) for each in pool.indexes])
            for row in (first, second)
        )
        collide = f"so they collide with mismatches = {ours if ours == theirs else f'{ours} and {theirs}'}"
        if index is not None:
            return f"{pair} are at distance {pair.distance} in the {ORDINALS[index]} index, {collide}"
        if not pair.distance and self.is_plain:
            return f"{pair} cannot be told apart: one is the start of the other"
        if not pair.distance:
            return f"{pair} cannot be told apart: no letter that both have is sure to differ"
        if len(pool.indexes) == 1:
            return f"{pair} are at distance {pair.distance}, {collide}"
        which = "both indexes" if len(pool.indexes) == 2 else "every index"
        return f"{pair} are within distance {pair.distance} in {which}, {collide}"

    def _colliding(
        self,
        kind: str,
        pool: Pool,
        repeats: Repeats,
        *,
        is_exact: bool = False,
        in_index: tuple[Pool, int] | None = None,
    ) -> Iterator[ClosePairs]:
        """``is_exact`` allows no error. ``in_index`` is the whole pool and the index, if this is just one."""
        whole, at = in_index or (pool, None)
        searched = pool.capped(0) if is_exact else pool
        between, within = find_collisions(searched, self.metric, self._show, self._most_listed)
        for found in (between, within) if at is None else (between,):
            pairs = pool.rows[found.pairs]
            yield ClosePairs(
                kind,
                pool.name,
                found.count_found,
                pairs,
                self.entry,
                self.entry,
                functools.partial(self._explain, whole, at),
                measurer(pairs, found.distances.max(axis=1)),
                repeats,
            )

    def split_by_sample(self, found: ClosePairs) -> tuple[ClosePairs, ClosePairs | None]:
        """Close pairs between samples, and those between two sequences of one sample."""
        if not self.samples.has_alternatives or found.repeats is None:
            return found, None
        origins = self.samples.first.origins()
        is_within = origins[found.pairs[:, 0]] == origins[found.pairs[:, 1]]
        count = int(is_within.sum())
        between = dataclasses.replace(found, count=found.count - count, pairs=found.pairs[~is_within])
        return between, dataclasses.replace(found, count=count, pairs=found.pairs[is_within])

    def largest_safe(self, most: int) -> int | None:
        """The most errors in each index, up to ``most``, at which no samples collide."""
        safe = [largest_safe(pool, self.metric, self._show, most) for pool in self._pools(Allowance((0,)))]
        known = [each for each in safe if each is not None]
        return min(known, default=most) if len(known) == len(safe) else None

    @functools.cached_property
    def _reads_of_pools(self) -> list[tuple[str, Reads]]:
        return [(pool.name, Reads.of(pool)) for pool in self.pools_with_indexes(Allowance((0,)))]

    def closest(self) -> list[Pair]:
        """Some of the closest pairs of each pool, by the index in which they differ most."""
        found = []
        for pool, reads in self._reads_of_pools:
            distinct, repeats = distinct_reads(reads)
            pairs = repeats.pairs(SHOWN) if len(repeats.others) else closest_pairs(distinct)
            distances = reads.distances_within(reads.rows.searchsorted(pairs)).max(axis=1)
            for (first, second), distance in zip(pairs.tolist(), distances.tolist(), strict=True):
                found.append(Pair(distance, self.entry(first), self.entry(second), pool or None))
        return found

    def least_in_one_index(self) -> int | None:
        """The least distance between two different words of one index."""
        distances = []
        for _, reads in self._reads_of_pools:
            for index in range(len(reads.indexes)):
                alone, _ = distinct_reads(reads.one_index(index))
                places = reads.rows.searchsorted(closest_pairs(alone)[:1])
                distances += reads.distances_within(places)[:, index].tolist()
        return min(distances, default=None)


def _explain_no_index(pair: Pair, first: int, second: int) -> str:
    sample = f"{pair.first.name} ({pair.first.place})".lstrip()
    return f"{sample} has no index, so it cannot be told from {pair.second} or any other{in_pool(pair.lane)}"


def distinct_reads(reads: Reads) -> tuple[Reads, Repeats]:
    """The first of each different sample, and how the others repeat those."""
    places = split_repeats(np.hstack([*reads.indexes, reads.allowances]), np.arange(len(reads.rows)))
    return reads.take(places.distinct), Repeats(*(reads.rows[each] for each in places))
