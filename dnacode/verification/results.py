"""The parts of a report: entries, pairs, violations, and the measures of each set."""

import dataclasses
from collections.abc import Iterable
from typing import Any

from dnacode.formats.wordset import in_pool


@dataclasses.dataclass(frozen=True)
class Entry:
    """A word, the name that its file gives it (or ""), and where it stands."""

    word: str
    name: str
    place: str

    def __str__(self) -> str:
        return f"{self.name} {self.word} ({self.place})".lstrip()


@dataclasses.dataclass(frozen=True)
class Pair:
    """Two words and their distance. Two samples' words read ``i7+i5``."""

    distance: int
    first: Entry
    second: Entry
    lane: str | None = None

    def __str__(self) -> str:
        return f"{self.first} and {self.second}{in_pool(self.lane)}"


@dataclasses.dataclass(frozen=True)
class Violation:
    """One way in which a claim fails."""

    #: The keyword of the claim, or "duplicate", "no_index", "kit", "size", "claims" or "structure".
    kind: str
    message: str
    entries: tuple[Entry, ...] = ()
    distance: int | None = None

    def __str__(self) -> str:
        return self.message


class Violations:
    """Gathers the first few violations of each kind, and counts all."""

    def __init__(self, shown: int) -> None:
        self._shown = shown
        self._kept: dict[str, list[Violation]] = {}
        self.counts: dict[str, int] = {}

    def add(self, kind: str, count: int, examples: Iterable[Violation]) -> None:
        """Count ``count`` more. Only the examples that there is room for are made."""
        if count:
            self.counts[kind] = self.counts.get(kind, 0) + count
            kept = self._kept.setdefault(kind, [])
            kept.extend(example for _, example in zip(range(self._shown - len(kept)), examples, strict=False))

    @property
    def examples(self) -> list[Violation]:
        return [violation for kept in self._kept.values() for violation in kept]


def corrected(distance: int | None) -> int | None:
    """The errors that a minimum distance corrects; None if there is no pair, or not even 0 is safe."""
    return (distance - 1) // 2 if distance else None


@dataclasses.dataclass(frozen=True)
class Binding:
    """How words may bind: their longest stretches within a pool, and their melting temperatures."""

    #: The longest stretch that occurs twice, and the longest whose reverse complement occurs.
    longest_shared: int
    longest_complement: int
    #: In degrees Celsius.
    tm_min: float
    tm_max: float
    #: The number of words that melt at each whole degree or less than one above it, from that below
    #: ``tm_min`` up.
    tm_counts: list[int]
    sodium_mm: float
    oligo_nm: float


@dataclasses.dataclass(frozen=True)
class SetReport:
    """One set of words. A distance is None where there is no pair to measure."""

    name: str
    size: int
    #: The number of different words.
    distinct: int
    #: The number of words of each length.
    lengths: dict[int, int]
    metric: str
    claims: dict[str, Any]
    min_distance: int | None
    #: The same among words of equal length.
    min_distance_same_length: int | None
    min_rc_distance: int | None
    #: Measured only when claimed.
    min_reverse_distance: int | None
    corrects: int | None
    detects: int | None
    closest: list[Pair]
    gc_min: int | None
    gc_max: int | None
    #: The number of words of each GC-content from 0 up.
    gc_counts: list[int]
    max_run: int | None
    #: For each position, the number of words with A, C, G and T there.
    letter_counts: list[list[int]]
    shared_flanks: tuple[str, str]
    lanes: list[str]
    violations: list[Violation]
    violation_counts: dict[str, int]
    #: False if the set was judged by its structure. Its distances are then those proved, or None.
    is_listed: bool = True
    #: Measured only if it is asked for, or a claim is about it.
    binding: Binding | None = None


@dataclasses.dataclass(frozen=True)
class DualReport:
    """Samples with two or more indexes, in Hamming distance. Its violations are listed with its first set."""

    name: str
    #: The names of its sets.
    sets: tuple[str, ...]
    size: int
    #: The least, over two samples of one lane, of their distance in the index that differs most.
    min_distance: int | None
    #: The most mismatches that are safe, if samples collide when "both" indexes do, or "either".
    safe_mismatches: dict[str, int | None]
    closest: list[Pair]


@dataclasses.dataclass(frozen=True)
class CrossReport:
    """A set, or dual indexes, against one of another file. The second of each pair is the other's."""

    name: str
    other: str
    min_distance: int | None
    #: For dual indexes, the rule under which the mismatches are safe.
    rule: str | None
    safe_mismatches: int | None
    closest: list[Pair]
    violations: list[Violation]
    violation_counts: dict[str, int]
