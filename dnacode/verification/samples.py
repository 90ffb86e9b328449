"""Judges what spans two sets: the two indexes of samples, and one kit against another."""

import functools

import numpy as np

from .._pairs import first_equal_rows
from ..formats.wordset import Dual, Index, WordSet, pooled
from ..progress import Reporter
from .pairs import AFTER, SHOWN, Search, by_length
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
_ACROSS = "{first} and the other set's {second}"
_COLLIDE = "so they collide with mismatches ="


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
    collide = f"{_COLLIDE} {mismatches}"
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


def _unequal_across(one: WordSet, two: WordSet, d: int, show: Reporter) -> Search:
    """The search between two sets for words that are close, but not the same."""
    both = pooled("", [one, two])
    first = first_equal_rows(both.letters)
    ours, theirs = (split_repeats(words.letters, np.flatnonzero(words.lengths))[0] for words in (one, two))
    shared = np.isin(first[ours], first[one.size + theirs])
    only_theirs = theirs[first[one.size + theirs] >= one.size]
    search = Search("hamming", d, show, "against")
    search.between(by_length(one, ours[~shared]), by_length(two, theirs))
    search.between(by_length(one, ours[shared]), by_length(two, only_theirs))
    # Two words that both sets have: each pair is met once, and its second is named as the other set's.
    twin = dict(zip(first[one.size + theirs].tolist(), theirs.tolist(), strict=True))
    sides = by_length(one, ours[shared])
    twins = [side._replace(ids=np.array([twin[i] for i in side.ids.tolist()], np.uint32)) for side in sides]
    for side, same in zip(sides, twins, strict=True):
        search.meet(side, same, AFTER)
    search.between(sides, twins, equal_lengths=False)
    return search


def judge_across(
    one: WordSet | Dual,
    two: WordSet | Dual,
    metric: str,
    d: int | None,
    mismatches: int | None,
    rule: str,
    show: Reporter,
) -> CrossReport:
    """Two sets as if pooled in one lane. Dual indexes meet a single set by their first index."""
    duals = (one, two) if isinstance(one, Dual) and isinstance(two, Dual) else None
    alone = duals if rule == "either" else None
    wanted = distance_claims(d, None if alone else mismatches) or [
        ("duplicate", 1, "{pair} cannot be told apart")
    ]
    floor = max(least for _, least, _ in wanted)
    if duals:
        search = Search("dual", floor, show, "against")
        first, second = ((*dual, _split_samples(dual, np.arange(dual.first.size))[0]) for dual in duals)
        search.duals(first, second)
        namers = [functools.partial(_sample, dual) for dual in duals]
    else:
        one, two = (each.first.filled() if isinstance(each, Dual) else each for each in (one, two))
        search = Search(metric, floor, show, "against")
        sides = [by_length(s, split_repeats(s.letters, np.arange(s.size))[0]) for s in (one, two)]
        search.between(sides[0], sides[1])
        namers = [functools.partial(entry_of, each) for each in (one, two)]
    pairs, violations, leasts = named(search.pairs, "", *namers), Violations(SHOWN), [search.least]
    for kind, least, problem in wanted:
        add_close(violations, kind, least, search, pairs, problem.replace("{pair}", _ACROSS))
    for ours, theirs, index in zip(*alone, ("first", "second"), strict=True) if alone else ():
        near = _unequal_across(ours, theirs, 0 if mismatches is None else 2 * mismatches + 1, show)
        leasts.append(near.least)
        problem = f"{_ACROSS} are at distance {{distance}} in the {index} index, {_COLLIDE} {mismatches}"
        add_close(violations, "mismatches", near.d, near, named(near.pairs, "", *namers), problem)
    return CrossReport(
        name=one.name,
        other=two.name,
        min_distance=search.least,
        rule=rule if duals else None,
        safe_mismatches=corrected(least_of(leasts)),
        closest=closest_of(pairs),
        violations=violations.examples,
        violation_counts=violations.counts,
    )
