"""The doubt that tables which stand apart, such as a sheet for each plate, are sequenced together."""

import dataclasses
import itertools
import re
from collections.abc import Sequence

import numpy as np

from dnacode.formats import headers
from dnacode.formats.lanes import parse_lanes
from dnacode.formats.roles.plan import TablePlan

from .samples import Samples, one_under_another

_LANES = re.compile(r"(?<![a-z])lanes?[\s_]*([0-9]+(?:\s*[-\u2013,&+]\s*[0-9]+)*)")
_NAMED_POOL = re.compile(r"\b(lane|pool|run|round|flow ?cell)(?: |(?=[0-9]))(\w+)")
_POOL_AFTER_NAME = re.compile(r"(\w+) (lane|pool|run|round|flow ?cell)$")

#: What a title says of where its table is sequenced: the labels for each noun, such as "lane".
_Where = frozenset[tuple[str, frozenset[str]]]
_Tables = dict[TablePlan, Samples]


def _where(title: str) -> _Where:
    """Read from a title.

    >>> sorted((noun, sorted(labels)) for noun, labels in _where("Run 07, lanes 1-2"))
    [('lane', ['1', '2']), ('run', ['7'])]
    """
    words = headers.plain_words(title)
    named = [(noun, label) for label, noun in _POOL_AFTER_NAME.findall(words)] + _NAMED_POOL.findall(words)
    labels = {noun: frozenset([label.lstrip("0")]) for noun, label in named}
    if (written := _LANES.search(title.lower())) and (lanes := parse_lanes(written[1])):
        labels["lane"] = frozenset(lanes)
    return frozenset(labels.items())


def _are_apart(one: _Where, two: _Where) -> bool:
    """Whether two titles name different pools. A round of barcoding is apart from all that is no round."""
    ours, theirs = dict(one), dict(two)
    if ("round" in ours) != ("round" in theirs):
        return True
    nouns = ours.keys() & theirs.keys()
    if "lane" in nouns:  # pools that share a lane are sequenced together
        nouns -= {"pool"}
    return any(ours[noun].isdisjoint(theirs[noun]) for noun in nouns)


def _index_kind(plan: TablePlan, samples: Samples) -> int:
    """Which index a table holds first, by its headers or its title. Tables of one kind may be pooled."""
    if samples.numbers == (1,):
        titles = (headers.index_number(part) for part in plan.table.path if part)
        return next((number for number in titles if number), 1)
    return samples.numbers[0] if len(samples.numbers) == 1 else 1


def _without_repeats(tables: Sequence[Samples]) -> list[Samples]:
    """Without the rows that an earlier table has, with the same name and the same barcode."""
    listed: set[tuple[str, str]] = set()
    kept = []
    for samples in tables:
        entries = list(zip(samples.first.names(), samples.first.words(), strict=True))
        kept.append(samples.take(np.flatnonzero([entry not in listed for entry in entries])))
        listed.update(entries)
    return [samples for samples in kept if samples.size]


def _together(group: _Tables, *, may_be_summary: bool) -> list[Samples]:
    """A summary of all pools, or another section of a sample sheet, may list the same samples again."""
    allowances = [
        int(plan.rules.allowances[plan.table.rows].min()) for plan in group if plan.rules is not None
    ]
    tables = list(group.values())
    if len(tables) > 1 and (allowances or (may_be_summary and all(plan.names_samples for plan in group))):
        tables = _without_repeats(tables)
    if len(tables) < 2:
        return []
    names = [plan.table.title or plan.table.description or samples.name for plan, samples in group.items()]
    doubt = (
        f"if the {len(group)} tables or sheets are sequenced together. "
        f"--column {','.join(names[:2])!r} judges two as one set, and --column {names[0]!r} one alone"
    )
    pooled = one_under_another("all tables", tables)
    return [dataclasses.replace(pooled, doubt=doubt, doubted_mismatches=min(allowances, default=0))]


def pooled_tables(found: Sequence[tuple[TablePlan, Samples]]) -> list[Samples]:
    """The other readings of a file, in which tables meet unless their titles name different pools."""
    kinds: dict[int, dict[_Where, _Tables]] = {}
    for plan, samples in found:
        if not plan.doubt:
            groups = kinds.setdefault(_index_kind(plan, samples), {})
            groups.setdefault(_where(plan.table.description), {}).setdefault(plan, samples)
    readings = []
    for groups in kinds.values():
        for group in groups.values():
            readings += _together(group, may_be_summary=False)
        for one, two in itertools.combinations(groups, 2):
            if not _are_apart(one, two):
                readings += _together(groups[one] | groups[two], may_be_summary=not (one and two))
    return readings
