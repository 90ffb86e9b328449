"""Judges the samples of one file against those of another, as if all were in one lane."""

import functools

import numpy as np

from dnacode._model.metrics import Metric
from dnacode._runtime.progress import Reporter
from dnacode.formats.pools.samples import Samples
from dnacode.runs.allowances import Allowance, Rule

from .close_pairs import ClosePairs, split_repeats
from .cycles import Reads, closest_pairs, colliding_pairs
from .findings import Findings
from .pairs import SHOWN, PairSearch, by_length
from .results import CrossReport, Pair, Violations, corrected
from .samples import ORDINALS, SampleJudge, distinct_reads, spelled
from .sets import closest_of, entry_of, least_of


def _explain(problem: str, pair: Pair, first: int, second: int) -> str:
    return f"{pair.first} and the other set's {pair.second} {problem.format(distance=pair.distance)}"


def _problems(d: int | None, mismatches: str | None) -> dict[str, str]:
    """For each claim, what is said of a pair that breaks it."""
    problems = {}
    if d:
        problems["d"] = f"are at distance {{distance}}, below d = {d}"
    if mismatches is not None:
        problems["mismatches"] = (
            f"are at distance {{distance}}, so they collide with mismatches = {mismatches}"
        )
    return problems or {"duplicate": "cannot be told apart"}


def _greatest_allowances(samples: Samples, allowance: Allowance, count: int) -> list[int] | None:
    """For each of so many indexes, the most mismatches that any sample allows; None if nothing is claimed."""
    claim = allowance.as_claim(samples)
    if claim is None:
        return None
    counts = claim if isinstance(claim, tuple) else (claim,)
    return [counts[min(index, len(counts) - 1)] for index in range(count)]


class _Comparison:
    def __init__(
        self, ours: SampleJudge, theirs: SampleJudge, allowance: Allowance, findings: Findings
    ) -> None:
        self._ours, self._theirs, self._findings = ours, theirs, findings
        self._count = max(len(ours.samples.indexes), len(theirs.samples.indexes))
        self._allowed = _greatest_allowances(ours.samples, allowance, self._count)
        self.is_dual = min(len(ours.samples.indexes), len(theirs.samples.indexes)) > 1
        self._rule = allowance.rule_in(ours.samples, "") if self.is_dual else None
        self._violations = Violations(SHOWN)

    def _report(self, closest: list[Pair], least_alone: int | None = None) -> CrossReport:
        distance = least_of(pair.distance for pair in closest)
        ours, theirs = (
            each.samples if self.is_dual else each.samples.first for each in (self._ours, self._theirs)
        )
        return CrossReport(
            name=ours.name,
            other=theirs.name,
            min_distance=distance,
            rule=None if self._rule is None else self._rule.value,
            safe_mismatches=corrected(least_of([distance, least_alone])),
            closest=closest_of(closest),
            violations=self._violations.examples,
            violation_counts=self._violations.counts,
        )

    def as_words(self, metric: Metric, d: int | None, show: Reporter) -> CrossReport:
        """By their first indexes, as two sets of words."""
        sets = [each.samples.first.filled() for each in (self._ours, self._theirs)]
        allowed = None if self._allowed is None else self._allowed[0]
        least = {"d": d or 0, "mismatches": 2 * (allowed or 0) + 1, "duplicate": 1}
        problems = _problems(d, None if allowed is None else str(allowed))
        search = PairSearch(
            metric, max(least[kind] for kind in problems), show, "against", self._findings.most_listed
        )
        first, second = (
            by_length(words.first_readings(), split_repeats(words.letters, np.arange(words.size)).distinct)
            for words in sets
        )
        search.between(first, second)
        ours, theirs = (functools.partial(entry_of, words) for words in sets)
        for kind, problem in problems.items():
            explain = functools.partial(_explain, problem)
            found = ClosePairs.of_search(kind, "", search, ours, theirs, explain, d=least[kind])
            self._findings.fail(found, self._violations)
        return self._report([Pair(distance, ours(i), theirs(j)) for distance, i, j in search.pairs])

    @functools.cached_property
    def _reads(self) -> tuple[Reads, Reads]:
        """Only two sheets can say that their indexes are read in different cycles."""
        judges = self._ours, self._theirs
        are_sheets = all(judge.samples.rules is not None for judge in judges)
        ours, theirs = (judge.as_one_lane(keeps_skipped_cycles=are_sheets) for judge in judges)
        return ours.fitted_to(theirs), theirs.fitted_to(ours)

    def _sides(self, index: int | None) -> tuple[Reads, Reads]:
        """The different samples of each file; or their different words in one index."""
        ours, theirs = (
            distinct_reads(each if index is None else each.one_index(index))[0] for each in self._reads
        )
        return ours, theirs

    def _measure(self, index: int | None, first: int, second: int) -> int:
        distances = self._reads[0].distances(first, self._reads[1], second)
        return max(distances) if index is None else distances[index]

    def _check(self, kind: str, problem: str, radii: list[int], index: int | None = None) -> None:
        """Fail the pairs that are within so many mismatches in each index."""
        ours, theirs = self._sides(index)
        ours.allowances[:] = [radius // 2 for radius in radii]
        theirs.allowances[:] = [radius - radius // 2 for radius in radii]
        count, pairs = colliding_pairs(ours, theirs, self._findings.most_listed, skip_equal=index is not None)
        explain, measure = functools.partial(_explain, problem), functools.partial(self._measure, index)
        found = ClosePairs(kind, "", count, pairs, self._ours.entry, self._theirs.entry, explain, measure)
        self._findings.fail(found, self._violations)

    def as_reads(self, d: int | None) -> CrossReport:
        """By the rule for samples, in Hamming distance."""
        allowed = self._allowed if self._rule is not Rule.EITHER else None
        radii = {"d": [(d or 1) - 1] * self._count, "duplicate": [0] * self._count}
        radii["mismatches"] = [2 * each for each in allowed or ()]
        for kind, problem in _problems(d, None if allowed is None else spelled(allowed)).items():
            self._check(kind, problem, radii[kind])
        alone = []
        for index in range(self._count) if self._rule is Rule.EITHER else ():
            pairs = closest_pairs(*self._sides(index), skip_equal=True)
            alone += [self._measure(index, *pair) for pair in pairs.tolist()]
            if self._allowed is not None:
                problem = (
                    f"are at distance {{distance}} in the {ORDINALS[index]} index, "
                    f"so they collide with mismatches = {spelled(self._allowed)}"
                )
                self._check("mismatches", problem, [2 * self._allowed[index]], index)
        closest = [
            Pair(self._measure(None, first, second), self._ours.entry(first), self._theirs.entry(second))
            for first, second in closest_pairs(*self._sides(None)).tolist()
        ]
        return self._report(closest, least_of(alone))


def judge_across(
    ours: SampleJudge,
    theirs: SampleJudge,
    metric: Metric,
    d: int | None,
    allowance: Allowance,
    findings: Findings,
    show: Reporter,
) -> CrossReport:
    """Samples with several indexes meet a single set by their first index."""
    comparison = _Comparison(ours, theirs, allowance, findings)
    if (ours.is_plain and theirs.is_plain) or (metric != Metric.HAMMING and not comparison.is_dual):
        return comparison.as_words(metric, d, show)
    return comparison.as_reads(d)
