"""Measures one set of words, and checks the claims that are made of its words and their distances."""

import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._model.constraints import CONDITIONS, Constraints, counts_within, is_anchored
from dnacode._model.storage import Discarded
from dnacode._model.words import ALPHABET, MAX_LENGTH, Letters
from dnacode._runtime.progress import Reporter
from dnacode.formats.wordset import WordSet

from . import letters as measure
from .close_pairs import ClosePairs, Namer, split_repeats
from .findings import Findings
from .pairs import SHOWN, PairSearch, Side, by_length
from .results import Binding, Entry, Pair, SetReport, Violation, Violations, corrected
from .stretches import StretchJudge

STRETCH_CLAIMS = ("max_shared", "max_complement")
#: If any of these is stated, even just a condition, a set's binding is measured.
_BINDING_KEYWORDS = (*STRETCH_CLAIMS, "tm", *CONDITIONS)


def entry_of(words: WordSet, row: int) -> Entry:
    return Entry(words.word(row), *words.label(row))


def closest_of(pairs: Sequence[Pair]) -> list[Pair]:
    least = min((pair.distance for pair in pairs), default=0)
    return [pair for pair in pairs if pair.distance == least][:SHOWN]


def least_of(distances: Iterable[int | None]) -> int | None:
    return min((distance for distance in distances if distance is not None), default=None)


class _WordCheck(NamedTuple):
    """One claim about single words, checked on a block of them."""

    kind: str
    is_broken: NDArray[np.bool_]
    #: The message, with a place for a word's value.
    problem: str
    values: NDArray[Any]


def _check_gc(columns: Letters, w: str | tuple[int, int]) -> _WordCheck:
    gc, n = measure.gc_counts(columns), len(columns)
    if isinstance(w, str):
        allowed = counts_within(w, n)
        return _WordCheck(
            "w", ~np.isin(gc, allowed), f"has GC-content {{}} of {n}, outside w = {w.strip()}", gc
        )
    low, high = w
    wanted = f"not w = {low}" if low == high else f"outside w = {low}:{high}"
    return _WordCheck("w", (gc < low) | (gc > high), f"has GC-content {{}}, {wanted}", gc)


def _word_checks(columns: Letters, claims: Constraints, stated: dict[str, Any]) -> Iterator[_WordCheck]:
    if "n" in stated:
        lengths = np.full(columns.shape[1], len(columns))
        yield _WordCheck("n", lengths != claims.n, f"has {{}} letters, not n = {claims.n}", lengths)
    if isinstance(stated.get("w"), str):
        yield _check_gc(columns, stated["w"])
    elif claims.w is not None:
        yield _check_gc(columns, claims.gc_range)
    flanked = " with its flanks" if any(claims.flanks) else ""
    if claims.max_run is not None:
        runs = measure.longest_runs(columns, claims.flanks)
        yield _WordCheck(
            "max_run", runs > claims.max_run, f"has a run of {{}}{flanked}, above {claims.max_run}", runs
        )
    for motif in claims.avoid:
        if is_anchored(motif):
            holds = measure.has_motif_at_end(columns, motif)
            yield _WordCheck("avoid", holds, f"matches {motif}", holds)
        else:
            holds = measure.holds_motif(columns, motif, claims.flanks)
            yield _WordCheck("avoid", holds, f"holds {motif} on one strand or the other{flanked}", holds)
    if claims.alphabet != ALPHABET:
        outside = measure.outside_alphabet(columns, claims.alphabet)
        yield _WordCheck("alphabet", outside, f"has a letter outside the alphabet {claims.alphabet}", outside)
    if claims.max_stem is not None:
        stems = measure.longest_stems(columns)
        yield _WordCheck(
            "max_stem", stems > claims.max_stem, f"has a hairpin stem of {{}}, above {claims.max_stem}", stems
        )
    if claims.tm is not None:
        (low, high), degrees = (
            claims.tm,
            measure.melting_temperatures(columns, claims.sodium_mm, claims.oligo_nm),
        )
        problem = f"melts at {{:.2f}} degrees, outside tm = {low}:{high}"
        yield _WordCheck("tm", (degrees < low) | (degrees > high), problem, degrees)


def _word_violations(check: _WordCheck, rows: NDArray[np.uint32], namer: Namer) -> Iterator[Violation]:
    for at in np.flatnonzero(check.is_broken):
        entry = namer(int(rows[at]))
        yield Violation(check.kind, f"{entry} {check.problem.format(check.values[at])}", (entry,))


class SetJudge:
    """Judges a set by the claims ``stated``. In a distance, an ambiguity code is its first letter.

    Whether samples can be told apart is not asked here, so a repeated word is no violation.
    """

    def __init__(
        self,
        words: WordSet,
        stated: dict[str, Any],
        violations: Violations,
        findings: Findings,
        show: Reporter,
    ) -> None:
        self._namer = functools.partial(entry_of, words)
        self._words = words.first_readings()
        self._stated, self._violations, self._findings, self._show = stated, violations, findings, show
        in_counts = {name: value for name, value in stated.items() if (name, type(value)) != ("w", str)}
        self._claims = Constraints(**{"n": words.letters.shape[1] or MAX_LENGTH, **in_counts})
        self._everything = by_length(self._words, np.arange(words.size))
        #: The same for the measures of single words, in which an N is no letter.
        self._measured = self._everything
        if words.has_ambiguity_codes:
            self._measured = by_length(words.with_unknown_ns(), np.arange(words.size))

    def _measure_words(self) -> dict[str, Any]:
        """Check each word by itself, and give the fields of the report that this measures."""
        width = self._words.letters.shape[1]
        gc_counts, letter_counts, runs = np.zeros(width + 1, np.int64), np.zeros((width, 4), np.int64), []
        for columns, rows in measure.blocks(self._measured):
            gc_counts += np.bincount(measure.gc_counts(columns), minlength=width + 1)
            letter_counts[: len(columns)] += measure.letter_counts(columns)
            runs.append(measure.longest_run(columns))
            for check in _word_checks(columns, self._claims, self._stated):
                count = int(np.count_nonzero(check.is_broken))
                self._violations.add(check.kind, count, _word_violations(check, rows, self._namer))
        present = np.flatnonzero(gc_counts).tolist()
        return {
            "gc_min": min(present, default=None),
            "gc_max": max(present, default=None),
            "gc_counts": gc_counts.tolist(),
            "max_run": max(runs, default=None),
            "letter_counts": letter_counts.tolist(),
        }

    def _stretch_judges(self, kind: str, takes_each_word_once: bool) -> Iterator[StretchJudge]:
        for pool, rows in self._words.groups():
            taken = split_repeats(self._words.letters, rows).distinct if takes_each_word_once else rows
            yield StretchJudge(self._words, taken, pool, self._namer, kind)

    def check_all_but_distances(self) -> None:
        """The claims about single words and about stretches, with nothing measured."""
        self._measure_words()
        for kind in STRETCH_CLAIMS:
            if (limit := getattr(self._claims, kind)) is not None:
                for judge in self._stretch_judges(kind, takes_each_word_once=False):
                    judge.check(limit, self._violations)

    def _measure_binding(self, takes_each_word_once: bool) -> Binding:
        """The claims about stretches are checked on the way."""
        claims = self._claims
        longest = dict.fromkeys(STRETCH_CLAIMS, 0)
        for kind in STRETCH_CLAIMS:
            limit = getattr(claims, kind)
            for judge in self._stretch_judges(kind, takes_each_word_once):
                holds = limit is not None and judge.check(limit, self._violations)
                longest[kind] = max(longest[kind], judge.longest(limit if holds else None))
        conditions = claims.sodium_mm, claims.oligo_nm
        degrees = np.concatenate(
            [
                measure.melting_temperatures(columns, *conditions)
                for columns, _ in measure.blocks(self._measured)
            ]
        )
        counts = np.bincount((np.floor(degrees) - np.floor(degrees.min())).astype(np.intp)).tolist()
        shared, complement = longest.values()
        return Binding(shared, complement, float(degrees.min()), float(degrees.max()), counts, *conditions)

    def _search(self, d: int, note: str) -> PairSearch:
        return PairSearch(self._claims.metric, d, self._show, note, self._findings.most_listed)

    def _least_from_mirror(self, pool: str, sides: list[Side], kind: str) -> int | None:
        """The least distance from a word to a reverse complement ("rc") or a reverse ("reverse")."""
        image = {"rc": "reverse complement", "reverse": "reverse"}[kind]
        d = self._claims.least_d if getattr(self._claims, kind) else 0
        search = self._search(d, f"{image}s")
        search.mirrored(sides, complement=kind == "rc")

        def explain(pair: Pair, first: int, second: int) -> str:
            return (
                f"{pair.first} is at distance {pair.distance} from the {image} of {pair.second}, "
                f"below d = {d}"
            )

        self._findings.fail(
            ClosePairs.of_search(kind, pool, search, self._namer, self._namer, explain), self._violations
        )
        return search.least

    def _explain_distance(self, pair: Pair, first: int, second: int) -> str:
        return f"{pair} are at distance {pair.distance}, below d = {self._claims.d}"

    def _named(self, found: Iterable[Sequence[int]], pool: str) -> list[Pair]:
        ordered = sorted((distance, *sorted(rows)) for distance, *rows in found)
        return [Pair(distance, self._namer(i), self._namer(j), pool or None) for distance, i, j in ordered]

    def _claims_listed(self) -> dict[str, Any]:
        listed = {
            name: value
            for name, value in self._claims.stated().items()
            if name in self._stated or name in CONDITIONS
        }
        if isinstance(percentages := self._stated.get("w"), str):
            counts = [counts_within(percentages, side.letters.shape[1]) for side in self._everything]
            listed["w"] = percentages
            if len(counts) == 1 and counts[0]:
                listed["w"] = counts[0][0] if len(counts[0]) == 1 else (counts[0][0], counts[0][-1])
        return {name: listed[name] for name in vars(self._claims) if name in listed}

    def report(self, *, is_one_index_of_several: bool = False, measures_binding: bool = False) -> SetReport:
        """In one index of several, distances are taken between different words."""
        words, fields = self._words, self._measure_words()
        closest: list[Pair] = []
        same_length: list[int | None] = []
        from_mirror: dict[str, list[int | None]] = {"rc": [], "reverse": []}
        for pool, rows in words.groups():
            repeats = split_repeats(words.letters, rows)
            distinct = len(repeats.distinct)
            sides = self._everything if distinct == words.size else by_length(words, repeats.distinct)
            if len(repeats.others) and not is_one_index_of_several:
                closest += self._named(((0, *pair) for pair in repeats.pairs(SHOWN).tolist()), pool)
                same_length.append(0)
            search = self._search(self._claims.d or 0, "distances")
            search.within_lengths(sides)
            same_length.append(search.least)
            search.across_lengths(sides)
            closest += self._named(search.pairs, pool)
            too_close = ClosePairs.of_search(
                "d", pool, search, self._namer, self._namer, self._explain_distance, repeats
            )
            self._findings.fail(too_close, self._violations)
            for kind in ("rc", "reverse") if self._claims.reverse else ("rc",):
                from_mirror[kind].append(self._least_from_mirror(pool, sides, kind))
        if words.pool_names:
            distinct = len(split_repeats(words.letters, np.arange(words.size)).distinct)
        distance = least_of(pair.distance for pair in closest)
        binding = None
        if words.size and (measures_binding or not self._stated.keys().isdisjoint(_BINDING_KEYWORDS)):
            binding = self._measure_binding(takes_each_word_once=is_one_index_of_several)
        return SetReport(
            name=words.name,
            size=words.size,
            distinct=distinct,
            lengths={side.letters.shape[1]: len(side.ids) for side in self._everything},
            metric=self._claims.metric.value,
            claims=self._claims_listed(),
            min_distance=distance,
            min_distance_same_length=least_of(same_length),
            min_rc_distance=least_of(from_mirror["rc"]),
            min_reverse_distance=least_of(from_mirror["reverse"]),
            corrects=corrected(distance),
            detects=distance - 1 if distance else None,
            closest=closest_of(closest),
            shared_flanks=measure.shared_flanks(self._measured) if distinct > 1 else ("", ""),
            lanes=words.pool_names,
            violations=self._violations.examples,
            violation_counts=self._violations.counts,
            binding=binding,
            **fields,
        )


#: Pickled reports of the releases name it. See ``views.views_of_release``.
_spectrum = Discarded
