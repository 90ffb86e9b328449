"""``verify``: gathers the words and the claims, and has each set judged."""

import dataclasses
import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..constraints import GC, Constraints, gc_counts, integer
from ..errors import ParameterError
from ..formats.reading import Words, load
from ..formats.wordset import PAD, Contents, Dual, WordSet
from ..progress import Reporter, progress
from ..words import MAX_LENGTH
from .letters import shared_flanks
from .pairs import MAX_COUNTED, SHOWN, by_length
from .report import Report, SetReport, Violation, Violations
from .samples import RULES, judge_across, judge_dual
from .sets import judge_set, spectrum_of


def without_flanks(words: WordSet, flanks: tuple[str, str], n: int | None) -> WordSet:
    """An order sheet holds each word between its flanks; an export, or words of length n, are bare."""
    left, right = map(len, flanks)
    if words.claims or not left + right or not words.size or not left + right < words.lengths.min() != n:
        return words
    sides = by_length(words, np.arange(words.size))
    starts, _ = shared_flanks(sides)
    ends, _ = shared_flanks([side._replace(letters=side.letters[:, ::-1]) for side in sides])
    if not (starts.startswith(flanks[0]) and ends[::-1].endswith(flanks[1])):
        return words
    lengths, letters = words.lengths - (left + right), words.letters[:, left : -right or None].copy()
    letters[np.arange(letters.shape[1]) >= lengths[:, None]] = PAD
    return dataclasses.replace(words, letters=letters, lengths=lengths)


def _units(contents: Contents) -> list[WordSet | Dual]:
    """What a sample is known by: dual indexes, and the sets that are in none."""
    paired = {words.name for dual in contents.duals for words in dual}
    return [*contents.duals, *(words for words in contents.sets if words.name not in paired)]


def _judge(
    words: WordSet,
    given: dict[str, Any],
    mismatches: int | None,
    violations: Violations,
    paired: bool,
    show: Reporter,
) -> SetReport:
    if isinstance(given.get("w"), str):
        lengths = [given["n"]] if "n" in given else np.unique(words.lengths).tolist()
        if len(lengths) > 1:
            raise ParameterError(f"w must be counts, not percentages, for words of {len(lengths)} lengths")
        given = given | {"w": gc_counts(given["w"], max(lengths, default=MAX_LENGTH))}
    stated = {}
    if words.claims:
        stated, size = words.claims.constraints.stated(), words.claims.size
        message = f"the file claims {size:,} words and holds {words.size:,}"
        violations.add("size", size != words.size, [Violation("size", message)])
        if given.get("metric", words.claims.constraints.metric) != words.claims.constraints.metric:
            # The distances that it claims are in its own metric.
            own: dict[str, Any] = {
                name: stated.pop(name) for name in ("d", "rc", "reverse", "metric") if name in stated
            }
            judge_set(words, own, None, violations, show)
    return judge_set(words, stated | given, mismatches, violations, show, paired=paired)


def verify(
    words: Words,
    n: int | None = None,
    d: int | None = None,
    w: GC | str = None,
    *,
    rc: bool | None = None,
    reverse: bool | None = None,
    metric: str | None = None,
    max_run: int | None = None,
    avoid: Iterable[str] | None = None,
    flanks: tuple[str, str] | None = None,
    alphabet: str | None = None,
    max_stem: int | None = None,
    mismatches: int | None = None,
    rule: str = "both",
    column: str | int | None = None,
    slice: tuple[int, int] | None = None,
    against: Words | None = None,
) -> Report:
    """Measure a file, a ``Code`` or a list of words exactly, and check what is claimed of them.

    The claims are those that the code or the file carries; an argument adds one or replaces it. With
    none, only a repeated word fails. ``mismatches`` claims that no two samples collide when reads
    may have so many errors in an index; for dual indexes, ``rule`` says whether that takes "both"
    indexes or "either". ``column`` chooses a set, ``slice=(first, last)`` keeps those letters,
    counted from 1, and ``against`` is another set to compare with.

    >>> report = verify(["AACC", "GGTT"], d=3, w=2, rc=True)
    >>> report.ok, report.min_distance, report.min_rc_distance
    (False, 4, 0)
    >>> print(report.violations[0])
    AACC (word 1) is at distance 0 from the reverse complement of GGTT (word 2), below d = 3
    """
    arguments = {
        "n": n, "d": d, "w": w, "rc": rc, "reverse": reverse, "metric": metric, "max_run": max_run,
        "avoid": avoid, "flanks": flanks, "alphabet": alphabet, "max_stem": max_stem,
    }  # fmt: skip
    given: dict[str, Any] = {name: value for name, value in arguments.items() if value is not None}
    percentages = {"w": given.pop("w")} if isinstance(w, str) else {}
    checked = Constraints(**{"n": MAX_LENGTH, **given})
    given = {name: getattr(checked, name) for name in given} | percentages
    gc_counts(w, checked.n)
    if mismatches is not None:
        mismatches = integer("mismatches", mismatches, 0, MAX_LENGTH // 2)
    if not isinstance(rule, str) or rule not in RULES:
        raise ParameterError(f"rule must be one of {', '.join(RULES)}, got {rule!r:.60}")
    contents = load(words, column, slice)
    others = Contents() if against is None else load(against)
    notes = contents.notes + [f"the other set: {note}" for note in others.notes]
    for place, each in enumerate(contents.sets):
        contents.sets[place] = without_flanks(each, checked.flanks, n)
        if contents.sets[place] is not each:
            notes.append(f"{each.name}: stripped the flanks, which every word has")
    violations = {each.name: Violations(SHOWN) for each in contents.sets}
    faults = [Violation("claims", fault) for fault in contents.faults]
    violations[contents.sets[0].name].add("claims", len(faults), faults)
    paired = {each.name for dual in contents.duals for each in dual}
    with progress("verifying") as show:
        duals = [
            judge_dual(dual, mismatches, rule, violations[dual.first.name], show) for dual in contents.duals
        ]
        sets = [
            _judge(s, given, mismatches, violations[s.name], s.name in paired, show) for s in contents.sets
        ]
        across = [
            judge_across(one, two, sets[0].metric, checked.d, mismatches, rule, show)
            for one, two in itertools.product(_units(contents), _units(others))
        ]
    spectra = [spectrum_of(each, report.metric) for each, report in zip(contents.sets, sets, strict=True)]
    report = Report(sets, duals, across, notes, spectra)
    if report.violation_count >= MAX_COUNTED:
        notes.append(f"a search stops counting at {MAX_COUNTED:,} pairs, so there may be more violations")
    return report
