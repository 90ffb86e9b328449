"""Measures one set of words, and checks its claims."""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._pairs import first_equal_rows
from ..constraints import Constraints
from ..formats.wordset import Index, Labels, WordSet
from ..progress import Reporter
from ..words import ALPHABET, Letters
from . import letters as measure
from .pairs import SHOWN, Search, Side, by_length
from .report import Entry, Pair, SetReport, Violation, Violations, corrected

Namer = Callable[[int], Entry]
#: The words whose pairs stand for a larger set's in a plot.
SPECTRUM_WORDS = 2000


def entry_of(words: WordSet, row: int) -> Entry:
    return Entry(words.word(row), *words.label(row))


def split_repeats(letters: Letters, rows: Index) -> tuple[Index, Index, Index]:
    """Among these rows: the first of each word, the others, and the first that each of those repeats."""
    first = first_equal_rows(np.ascontiguousarray(letters if len(rows) == len(letters) else letters[rows]))
    fresh = first == np.arange(len(rows), dtype=np.uint32)
    return rows if fresh.all() else rows[fresh], rows[~fresh], rows[first[~fresh]]


def named(
    found: Iterable[tuple[int, int, int]], lane: str, one: Namer, two: Namer | None = None
) -> list[Pair]:
    """Pairs of rows as pairs of entries. Those of one set are put in the order of the file."""
    ordered = found if two else sorted((distance, *sorted(rows)) for distance, *rows in found)
    return [Pair(distance, one(i), (two or one)(j), lane or None) for distance, i, j in ordered]


def closest_of(pairs: Sequence[Pair]) -> list[Pair]:
    least = min((pair.distance for pair in pairs), default=0)
    return [pair for pair in pairs if pair.distance == least][:SHOWN]


def least_of(distances: Iterable[int | None]) -> int | None:
    return min((distance for distance in distances if distance is not None), default=None)


def add_pairs(violations: Violations, kind: str, count: int, pairs: Iterable[Pair], problem: str) -> None:
    """``problem`` is a message with places for {pair}, {first}, {second} and {distance}."""
    examples = (
        Violation(kind, problem.format(pair=pair, **vars(pair)), (pair.first, pair.second), pair.distance)
        for pair in pairs
    )
    violations.add(kind, count, examples)


def add_close(
    violations: Violations, kind: str, d: int, search: Search, pairs: Sequence[Pair], problem: str
) -> None:
    """Add those of a search's pairs that are closer than d."""
    close = [pair for pair in pairs if pair.distance < d]
    add_pairs(violations, kind, max(sum(search.counts[:d]), len(close)), close, problem)


def add_repeats(violations: Violations, repeats: Index, firsts: Index, lane: str, namer: Namer) -> list[Pair]:
    """Add the rows that repeat others, and give the first few."""
    pairs = named(((0, int(i), int(j)) for i, j in zip(firsts[:SHOWN], repeats, strict=False)), lane, namer)
    add_pairs(violations, "duplicate", len(repeats), pairs, "{pair} are the same")
    return pairs


def distance_claims(d: int | None, mismatches: int | None) -> list[tuple[str, int, str]]:
    """The kind, the least distance and the message of each claim about pairs."""
    claims = [("d", d, f"{{pair}} are at distance {{distance}}, below d = {d}")] if d else []
    if mismatches is not None:
        problem = f"{{pair}} are at distance {{distance}}, so they collide with mismatches = {mismatches}"
        claims.append(("mismatches", 2 * mismatches + 1, problem))
    return claims


def _faults(
    columns: Letters, claims: Constraints, n: int | None
) -> Iterator[tuple[str, NDArray[Any], Any, str]]:
    """For each claim about single words: its kind, which words break it, their values and the message."""
    if n is not None:
        lengths = np.full(columns.shape[1], len(columns))
        yield "n", lengths != n, lengths, f"has {{}} letters, not n = {n}"
    if claims.w is not None:
        gc, (low, high) = measure.gc_counts(columns), claims.gc_range
        wanted = f"not w = {low}" if low == high else f"outside w = {low}:{high}"
        yield "w", (gc < low) | (gc > high), gc, f"has GC-content {{}}, {wanted}"
    flanked = " with its flanks" * any(claims.flanks)
    if claims.max_run is not None:
        runs = measure.longest_runs(columns, claims.flanks)
        yield "max_run", runs > claims.max_run, runs, f"has a run of {{}}{flanked}, above {claims.max_run}"
    for motif in claims.avoid:
        holds = measure.holds_motif(columns, motif, claims.flanks)
        yield "avoid", holds, holds, f"holds {motif} on one strand or the other{flanked}"
    if claims.alphabet != ALPHABET:
        outside = measure.outside_alphabet(columns, claims.alphabet)
        yield "alphabet", outside, outside, f"has a letter outside the alphabet {claims.alphabet}"
    if claims.max_stem is not None:
        stems = measure.longest_stems(columns)
        yield (
            "max_stem",
            stems > claims.max_stem,
            stems,
            f"has a hairpin stem of {{}}, above {claims.max_stem}",
        )


def _judge_words(
    words: WordSet, sides: Sequence[Side], claims: Constraints, n: int | None, violations: Violations
) -> dict[str, Any]:
    """Check each word by itself, and give the fields of the report that this measures."""
    width = words.letters.shape[1]
    gc_counts, letter_counts, runs = np.zeros(width + 1, np.int64), np.zeros((width, 4), np.int64), []
    for columns, rows in measure.blocks(sides):
        gc_counts += np.bincount(measure.gc_counts(columns), minlength=width + 1)
        letter_counts[: len(columns)] += measure.letter_counts(columns)
        runs.append(int(measure.longest_runs(columns).max()))
        for kind, broken, values, problem in _faults(columns, claims, n):
            places = np.flatnonzero(broken)
            entries = ((entry_of(words, int(rows[at])), problem.format(values[at])) for at in places)
            violations.add(kind, len(places), (Violation(kind, f"{e} {text}", (e,)) for e, text in entries))
    present = np.flatnonzero(gc_counts).tolist()
    return {
        "gc_min": min(present, default=None),
        "gc_max": max(present, default=None),
        "gc_counts": gc_counts.tolist(),
        "max_run": max(runs, default=None),
        "letter_counts": letter_counts.tolist(),
    }


def judge_set(
    words: WordSet,
    stated: dict[str, Any],
    mismatches: int | None,
    violations: Violations,
    show: Reporter,
    *,
    paired: bool = False,
) -> SetReport:
    """Judge a set by the claims ``stated``. In one index of a pair, a word may repeat."""
    claims = Constraints(**{"n": words.letters.shape[1] or 256, **stated})
    namer = functools.partial(entry_of, words)
    everything = by_length(words, np.arange(words.size))
    fields = _judge_words(words, everything, claims, stated.get("n"), violations)
    wanted = distance_claims(claims.d, None if paired else mismatches)
    mirrors = {"rc": "reverse complement"} | ({"reverse": "reverse"} if claims.reverse else {})
    closest, same_length, distinct = list[Pair](), list[int | None](), 0
    least: dict[str, list[int | None]] = {"rc": [], "reverse": []}
    for lane, rows in words.groups():
        rows, repeats, firsts = split_repeats(words.letters, rows)
        sides = everything if len(rows) == words.size else by_length(words, rows)
        distinct = len(rows)
        if len(repeats) and not paired:
            closest += add_repeats(violations, repeats, firsts, lane, namer)
            same_length.append(0)
        search = Search(claims.metric, max((d for _, d, _ in wanted), default=0), show, "distances")
        search.within_lengths(sides)
        same_length.append(search.least)
        search.across_lengths(sides)
        pairs = named(search.pairs, lane, namer)
        closest += pairs
        for kind, d, problem in wanted:
            add_close(violations, kind, d, search, pairs, problem)
        for kind, mirror in mirrors.items():
            d = (claims.d or 1) * getattr(claims, kind)
            search = Search(claims.metric, d, show, f"{mirror}s")
            search.mirrored(sides, complement=kind == "rc")
            least[kind].append(search.least)
            problem = f"{{first}} is at distance {{distance}} from the {mirror} of {{second}}, below d = {d}"
            add_close(violations, kind, d, search, named(search.pairs * bool(d), lane, namer, namer), problem)
    if words.lanes:
        distinct = len(split_repeats(words.letters, np.arange(words.size))[0])
    distance = least_of(pair.distance for pair in closest)
    return SetReport(
        name=words.name,
        size=words.size,
        distinct=distinct,
        lengths={side.letters.shape[1]: len(side.ids) for side in everything},
        metric=claims.metric,
        claims={name: value for name, value in claims.stated().items() if name in stated}
        | ({} if mismatches is None else {"mismatches": mismatches}),
        min_distance=distance,
        min_distance_same_length=least_of(same_length),
        min_rc_distance=least_of(least["rc"]),
        min_reverse_distance=least_of(least["reverse"]),
        corrects=corrected(distance),
        detects=distance - 1 if distance else None,
        closest=closest_of(closest),
        shared_flanks=measure.shared_flanks(everything) if distinct > 1 else ("", ""),
        lanes=list(words.lanes),
        violations=violations.examples,
        violation_counts=violations.counts,
        **fields,
    )


def _spectrum(sample: WordSet, metric: str) -> list[int]:
    search = Search(metric, sample.letters.shape[1] + 1, lambda fraction, note="": None)
    sides = by_length(sample, np.arange(sample.size))
    search.within_lengths(sides)
    search.across_lengths(sides)
    return search.counts


def spectrum_of(words: WordSet, metric: str) -> Callable[[], list[int]]:
    """The function that counts the pairs at each distance. It holds only a sample of a large set."""
    rows = np.arange(words.size)
    if words.size > SPECTRUM_WORDS:
        rows = np.sort(np.random.default_rng(0).choice(words.size, SPECTRUM_WORDS, replace=False))
    sample = WordSet("", words.letters[rows], words.lengths[rows], Labels())
    return functools.partial(_spectrum, sample, metric)
