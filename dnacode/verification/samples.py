"""Judges what spans two sets: the two indexes of samples, and one kit against another."""

import functools

import numpy as np

from ..formats.wordset import Dual, Index, WordSet
from ..progress import Reporter
from .pairs import SHOWN, Search, by_length
from .report import CrossReport, DualReport, Entry, Pair, Violations, corrected
from .sets import (
    add_close,
    add_repeats,
    closest_of,
    distance_claims,
    entry_of,
    least_of,
    named,
    split_repeats,
)

RULES = ("both", "either")


def _sample(dual: Dual, row: int) -> Entry:
    return Entry("+".join(words.word(row) for words in dual).rstrip("+"), *dual.first.label(row))


def _split_samples(dual: Dual, rows: Index) -> tuple[Index, Index, Index]:
    return split_repeats(np.hstack([words.letters for words in dual]), rows)


def judge_dual(
    dual: Dual, mismatches: int | None, rule: str, violations: Violations, show: Reporter
) -> DualReport:
    """Under the rule "either", an index that two samples share exactly is told apart by the other."""
    namer = functools.partial(_sample, dual)
    d = 0 if mismatches is None else 2 * mismatches + 1
    collide = f"so they collide with mismatches = {mismatches}"
    closest, alone = list[Pair](), list[int | None]()
    for lane, rows in dual.first.groups():
        rows, repeats, firsts = _split_samples(dual, rows)
        closest += add_repeats(violations, repeats, firsts, lane, namer)
        search, samples = Search("dual", d, show, "dual indexes"), (*dual, rows)
        search.duals(samples, samples)
        pairs = named(search.pairs, lane, namer)
        closest += pairs
        if rule == "both" or search.least == 0:
            problem = f"{{pair}} are within distance {{distance}} in both indexes, {collide}"
            add_close(violations, "mismatches", d if rule == "both" else min(d, 1), search, pairs, problem)
        for words, index in zip(dual, ("first", "second"), strict=True):
            search = Search("hamming", d * (rule == "either"), show, "dual indexes")
            sides = by_length(words, split_repeats(words.letters, rows[words.lengths[rows] > 0])[0])
            search.within_lengths(sides)
            search.across_lengths(sides)
            alone.append(search.least)
            problem = f"{{pair}} are at distance {{distance}} in the {index} index, {collide}"
            add_close(violations, "mismatches", search.d, search, named(search.pairs, lane, namer), problem)
    distance = least_of(pair.distance for pair in closest)
    safe = {"both": corrected(distance), "either": corrected(least_of([distance, *alone]))}
    names = dual.first.name, dual.second.name
    return DualReport(dual.name, names, dual.first.size, distance, safe, closest_of(closest))


def judge_across(
    one: WordSet | Dual,
    two: WordSet | Dual,
    metric: str,
    d: int | None,
    mismatches: int | None,
    show: Reporter,
) -> CrossReport:
    """Two sets as if pooled in one lane. Dual indexes meet a single set by their first index."""
    wanted = distance_claims(d, mismatches) or [("duplicate", 1, "{pair} cannot be told apart")]
    floor = max(least for _, least, _ in wanted)
    if isinstance(one, Dual) and isinstance(two, Dual):
        search = Search("dual", floor, show, "against")
        first, second = ((*dual, _split_samples(dual, np.arange(dual.first.size))[0]) for dual in (one, two))
        search.duals(first, second)
        pairs = named(search.pairs, "", functools.partial(_sample, one), functools.partial(_sample, two))
    else:
        one, two = (each.first.filled() if isinstance(each, Dual) else each for each in (one, two))
        search = Search(metric, floor, show, "against")
        sides = [by_length(s, split_repeats(s.letters, np.arange(s.size))[0]) for s in (one, two)]
        search.between(sides[0], sides[1])
        pairs = named(search.pairs, "", functools.partial(entry_of, one), functools.partial(entry_of, two))
    violations = Violations(SHOWN)
    for kind, least, problem in wanted:
        problem = problem.replace("{pair}", "{first} and the other set's {second}")
        add_close(violations, kind, least, search, pairs, problem)
    distance = search.least
    return CrossReport(
        one.name,
        two.name,
        distance,
        corrected(distance),
        closest_of(pairs),
        violations.examples,
        violations.counts,
    )
