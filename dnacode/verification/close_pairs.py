"""Pairs that break a claim, as every kind of search hands them on."""

import dataclasses
import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._extensions.pairs import first_equal_rows
from dnacode._model.words import Letters
from dnacode.formats.cells.lines import Index

from .pairs import SHOWN, PairSearch
from .results import Entry, Pair, Violation


class Repeats(NamedTuple):
    """Rows, sorted by whether an earlier one is the same."""

    distinct: Index
    others: Index
    #: For each of the others, the distinct row that it repeats.
    firsts: Index

    def members(self) -> dict[int, list[int]]:
        """For each distinct row that is repeated, it and its repeats."""
        members: dict[int, list[int]] = {}
        for first, other in zip(self.firsts.tolist(), self.others.tolist(), strict=True):
            members.setdefault(first, [first]).append(other)
        return members

    def pairs(self, most: int) -> Index:
        """Pairs of rows that are the same. If only a few are wanted, each is a repeat with its first."""
        if most <= SHOWN:
            return np.column_stack([self.firsts[:most], self.others[:most]])
        every = (pair for rows in self.members().values() for pair in itertools.combinations(rows, 2))
        return np.fromiter(itertools.islice(every, most), np.dtype((np.intp, 2)))


def split_repeats(letters: Letters, rows: Index) -> Repeats:
    """Which of these rows, which are in order, repeat earlier ones."""
    first = first_equal_rows(np.ascontiguousarray(letters if len(rows) == len(letters) else letters[rows]))
    is_first = first == np.arange(len(rows), dtype=np.uint32)
    if is_first.all():
        return Repeats(rows, rows[:0], rows[:0])
    return Repeats(rows[is_first], rows[~is_first], rows[first[~is_first]])


Namer = Callable[[int], Entry]
#: Gives the message for a pair, from it and its two rows.
Explainer = Callable[[Pair, int, int], str]


def _no_distance(first: int, second: int) -> int:
    return 0


def measurer(pairs: Index, distances: NDArray[np.integer]) -> Callable[[int, int], int]:
    """The function that looks up the distance of a listed pair. Most lists are never looked into."""
    known: dict[tuple[int, int], int] = {}

    def measure(first: int, second: int) -> int:
        if not known:
            known.update(zip(map(tuple, pairs.tolist()), distances.tolist(), strict=True))
        return known[first, second]

    return measure


@dataclasses.dataclass(frozen=True)
class ClosePairs:
    """The pairs of one pool that break one claim."""

    #: As ``Violation.kind``.
    kind: str
    pool: str
    count: int
    #: The two rows of each pair that was listed. Unless all were asked for, they are few.
    pairs: Index
    name_first: Namer
    name_second: Namer
    explain: Explainer
    measure: Callable[[int, int], int] = _no_distance
    #: The rows that were left out of the search as repeats. Each is as close as the row that it repeats.
    repeats: Repeats | None = None

    @classmethod
    def of_search(
        cls,
        kind: str,
        pool: str,
        search: PairSearch,
        name_first: Namer,
        name_second: Namer,
        explain: Explainer,
        repeats: Repeats | None = None,
        d: int | None = None,
    ) -> "ClosePairs":
        """The pairs of a search that are closer than d, which is the search's own unless given.

        With ``repeats``, both rows are of one set, and a pair is put in the order of the file.
        """
        d = search.d if d is None else d
        found = search.closer_than(d)
        if repeats is not None:
            found[:, 1:] = np.sort(found[:, 1:], axis=1)
        found = found[np.lexsort(found.T[::-1])]
        measure = measurer(found[:, 1:], found[:, 0])
        count = max(sum(search.counts[:d]), len(found))
        return cls(kind, pool, count, found[:, 1:], name_first, name_second, explain, measure, repeats)

    def examples(self) -> Iterator[Violation]:
        for first, second in self.pairs[:SHOWN].tolist():
            entries = self.name_first(first), self.name_second(second)
            pair = Pair(self.measure(first, second), *entries, self.pool or None)
            yield Violation(self.kind, self.explain(pair, first, second), entries, pair.distance)

    def every_pair(self) -> Iterator[tuple[int, int, int]]:
        """The distance and the two rows of each pair listed, and of those that repeats make."""
        members = {} if self.repeats is None else self.repeats.members()
        for start in range(0, len(self.pairs), 1 << 16):
            for first, second in self.pairs[start : start + (1 << 16)].tolist():
                distance = self.measure(first, second)
                for one, two in itertools.product(members.get(first, [first]), members.get(second, [second])):
                    yield (distance, one, two) if self.repeats is None else (distance, *sorted((one, two)))  # type: ignore[misc]
