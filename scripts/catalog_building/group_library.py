"""Keeps the symmetry groups of a catalogue's codes, and fits them to other cells.

A group that gives one cell its best code is about twice as likely as a random one to improve another cell,
even one with quite another d or w, or a slightly other length.

A group moves each position only within a *block* of positions, and acts on each block by itself. So a block
may be dropped or repeated, and a position may be added that the group leaves alone. That changes the length.

Generators are bytes, as ``orbit_codes`` describes them.
"""

import random
from typing import NamedTuple

from dnacode._constructions.orbit_codes import parse_generators
from dnacode._extensions.orbits import group_order
from dnacode._model.metrics import Metric
from dnacode.catalog.tables import Catalog
from dnacode.code import Recipe

#: A smaller group is soon found again at random.
LEAST_ORDER = 3
#: A group is drawn from a length that is greater by one of these.
STEPS_OF_LENGTH = (0, 0, 0, 0, 1, 1, -1, -1, 2, 2, -2, 3, -3, 4)
#: The chance that a block is repeated if there is room, and the most positions that are left alone.
CHANCE_OF_REPEAT, MOST_FIXED_POSITIONS = 0.7, 2
#: The relabelling that changes no letter.
_UNCHANGED = 0
#: What A, C, G and T may become, if the GC-content is to stay the same.
_CLASS_KEEPING = {"ACGT", "AGCT", "TCGA", "TGCA"}


class LentGroup(NamedTuple):
    n: int
    generators: bytes
    order: int


def _maps(group: LentGroup) -> list[tuple[bytes, bytes]]:
    """For each generator, where each position goes and how its letters are relabelled."""
    n, generators, _ = group
    starts = range(0, len(generators), 2 * n)
    return [(generators[start : start + n], generators[start + n : start + 2 * n]) for start in starts]


def _blocks(group: LentGroup) -> list[list[int]]:
    maps = _maps(group)
    blocks: list[list[int]] = []
    for first in range(group.n):
        if any(first in block for block in blocks):
            continue
        block = [first]
        for position in block:  # the list grows meanwhile
            block += sorted({destinations[position] for destinations, _ in maps} - set(block))
        blocks.append(block)
    return blocks


def _blocks_within(group: LentGroup, n: int, generator: random.Random) -> list[list[int]]:
    """The group's blocks, after random ones are dropped or repeated to come nearer to n positions."""
    blocks = _blocks(group)
    generator.shuffle(blocks)
    chosen, length = [], group.n
    for block in blocks:
        if length - len(block) >= n:
            length -= len(block)
        elif length + len(block) <= n and generator.random() < CHANCE_OF_REPEAT:
            chosen += [block, block]
            length += len(block)
        else:
            chosen.append(block)
    return chosen


def with_length(group: LentGroup, n: int, generator: random.Random) -> LentGroup | None:
    """A group like this one for words of length n, or None if its blocks do not fit."""
    if n == group.n:
        return group
    blocks = _blocks_within(group, n, generator)
    length = sum(len(block) for block in blocks)
    if not 0 <= n - length <= MOST_FIXED_POSITIONS:
        return None

    generators = b""
    for destinations, relabellings in _maps(group):
        new_destinations: list[int] = []
        for block in blocks:
            start = len(new_destinations)
            new_destinations += [start + block.index(destinations[position]) for position in block]
        generators += bytes([*new_destinations, *range(length, n)])
        generators += bytes(relabellings[position] for block in blocks for position in block)
        generators += bytes([_UNCHANGED] * (n - length))
    return LentGroup(n, generators, group_order(n, generators))


def _keeps_gc_content(spelled_generators: list[str]) -> bool:
    moves = " ".join(spelled_generators).split()
    return all(move[-4:] in _CLASS_KEEPING for move in moves)


class GroupLibrary:
    """The groups of some codes, by length. Each keeps the GC-content of every word, so it suits any w."""

    def __init__(self, catalog: Catalog) -> None:
        self._groups: dict[int, list[LentGroup]] = {}
        for entry in catalog:
            if entry.cell.metric == Metric.HAMMING:
                self.add(entry.recipe)

    def add(self, recipe: Recipe) -> None:
        """Keep the group of a code, if it has one that may serve other cells."""
        if recipe["construction"] != "orbits" or not _keeps_gc_content(recipe["generators"]):
            return
        n = recipe["claims"]["n"]
        generators = parse_generators(recipe["generators"], n)
        group = LentGroup(n, generators, group_order(n, generators))
        known = self._groups.setdefault(n, [])
        if group.order >= LEAST_ORDER and group not in known:
            known.append(group)

    def draw(self, n: int, orders: range, generator: random.Random) -> LentGroup | None:
        """A random group that has one of the orders, fitted to length n. A draw may fail, and give None."""
        of_one_length = self._groups.get(n + generator.choice(STEPS_OF_LENGTH), [])
        choices = [group for group in of_one_length if group.order in orders]
        return with_length(generator.choice(choices), n, generator) if choices else None
