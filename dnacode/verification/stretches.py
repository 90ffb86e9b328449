"""Checks the stretches that words share, or that are complementary, and measures the longest."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dnacode._extensions.pairs import find_stretches
from dnacode._model.words import reverse_complement
from dnacode.formats.cells.lines import Index
from dnacode.formats.wordset import SYMBOLS, WordSet, in_pool

from .close_pairs import Namer
from .pairs import SHOWN
from .results import Violation, Violations

_ALL = 1 << 62


class _Place(NamedTuple):
    row: int
    start: int


def _common_length(one: str, other: str) -> int:
    differing = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


class StretchJudge:
    """For some rows of one pool. ``kind`` is "max_shared" or "max_complement"."""

    def __init__(self, words: WordSet, rows: Index, pool: str, namer: Namer, kind: str) -> None:
        self._words = words if len(rows) == words.size else words.take(rows)
        self._rows, self._pool, self._namer, self._kind = rows, pool, namer, kind
        self._is_complement = kind == "max_complement"
        self._letters = np.ascontiguousarray(self._words.letters)

    def _find(self, length: int, most_counted: int) -> tuple[int, list[_Place]]:
        lengths = np.ascontiguousarray(self._words.lengths)
        count, places = find_stretches(
            self._letters, lengths, length, self._is_complement, SHOWN, most_counted
        )
        return count, [_Place(*place) for place in places]

    @functools.cached_property
    def _all_letters(self) -> bytes:
        return self._letters.tobytes()

    def _first_place_of(self, stretch: str) -> _Place:
        wanted, width, at = bytes(map(SYMBOLS.index, stretch)), self._letters.shape[1], -1
        while True:
            at = self._all_letters.index(wanted, at + 1)
            if at % width + len(stretch) <= width:
                return _Place(*divmod(at, width))

    def _violation(self, place: _Place, limit: int) -> Violation:
        """It names all of the stretch, which may be longer than the limit and one."""
        word = self._words.word(place.row)
        stretch = word[place.start : place.start + limit + 1]
        partner = self._first_place_of(reverse_complement(stretch) if self._is_complement else stretch)
        other, other_start = self._words.word(partner.row), partner.start
        if self._is_complement:
            other, other_start = reverse_complement(other), len(other) - len(stretch) - other_start
        start = place.start - _common_length(word[: place.start][::-1], other[:other_start][::-1])
        stretch = word[start : place.start + _common_length(word[place.start :], other[other_start:])]

        one, two = (self._namer(int(self._rows[each.row])) for each in (place, partner))
        what = f"the {len(stretch)} letters {stretch}"
        if self._is_complement:
            holder = "it also" if partner.row == place.row else str(two)
            text = f"{one} holds {what}, and {holder} holds their reverse complement"
        else:
            text = (
                f"{one} holds {what} twice" if partner.row == place.row else f"{two} and {one} share {what}"
            )
        entries = (one, two) if self._is_complement else (two, one)
        return Violation(self._kind, f"{text}{in_pool(self._pool)}, above {self._kind} = {limit}", entries)

    def _examples(self, places: list[_Place], limit: int) -> Iterator[Violation]:
        return (self._violation(place, limit) for place in places)

    def check(self, limit: int, violations: Violations) -> bool:
        """Whether the limit holds. Each word that breaks it counts as one violation."""
        count, places = self._find(limit + 1, _ALL)
        violations.add(self._kind, count, self._examples(places, limit))
        return count == 0

    def longest(self, at_most: int | None) -> int:
        """A limit that is known to hold is usually met exactly, so it is tried first."""
        width = self._letters.shape[1]
        found, too_long = 0, (width if at_most is None else min(at_most, width)) + 1
        tried = too_long - 1 if at_most is not None else too_long // 2
        while too_long - found > 1:
            if self._find(tried, 1)[0]:
                found = tried
            else:
                too_long = tried
            tried = (found + too_long) // 2
        return found
