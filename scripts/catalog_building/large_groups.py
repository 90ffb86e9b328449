"""Looks for a larger code for a cell that has a good one, under groups nearly as large as that code.

A search that starts from nothing must try groups of every order. Once the size is roughly known, nearly all
gains come from groups that leave the code only a few orbits, and those are also the quickest to try.

The constants here were chosen by comparing the gains for each second, in some hundreds of random cells.
"""

import random

from dnacode._constructions.orbit_codes import spell_generators
from dnacode._model.cell import Cell
from dnacode.searching import symmetry
from dnacode.searching.tasks import WORK, FoundCode, Task

from .group_library import GroupLibrary

#: The orders that are tried are the words in the code's orbits, times 2 to a power in this range.
LOWEST_EXPONENT, HIGHEST_EXPONENT = -3, 1
#: A group is tried as in an ordinary task if the orbits hold this many words. Other sizes get work in
#: proportion, from the least to the most of these multiples, and then times one of the random factors.
WORDS_FOR_ORDINARY_WORK = 250
LEAST_MULTIPLE, MOST_MULTIPLE, RANDOM_FACTORS = 0.08, 3, (0.5, 1, 1, 2)
#: The work that is charged for the Python around trying one group.
OVERHEAD = 500_000
#: The chances that a group is varied from the best so far, and otherwise that it is new and not borrowed.
CHANCE_OF_VARYING, CHANCE_OF_NEW = 0.3, 0.25
#: The best group so far is varied only if its code has this share of the size to beat.
SHARE_WORTH_VARYING = 0.6
#: The chance that a borrowed group is varied before it is tried.
CHANCE_OF_VARYING_BORROWED = 0.2


def _orders(words: int) -> range:
    highest = min(words * 2**HIGHEST_EXPONENT, symmetry.MAX_ORDER)
    lowest = min(words * 2**LOWEST_EXPONENT, highest / 2)
    return range(max(round(lowest), 1), highest + 1)


def _borrowed_group(task: Task, library: GroupLibrary, orders: range) -> tuple[bytes, int, int]:
    """As ``symmetry.random_group``, for a group of the library."""
    group = library.draw(task.claims.n, orders, task.random)
    if group is None:
        return b"", 0, 0
    generators, order, work = group.generators, group.order, 0
    if task.claims.rc:
        # This renames the positions, and enlarges the group only if no element can be reverse-complement.
        generators, order, work = symmetry.random_group(task, order, generators)
    if order > 0 and task.random.random() < CHANCE_OF_VARYING_BORROWED:
        recipe = {"generators": spell_generators(generators, group.n)}
        return symmetry.varied_group(task, FoundCode(0, recipe, order))
    return generators, order, work


def _draw_group(
    task: Task, library: GroupLibrary, orders: range, best: FoundCode | None
) -> tuple[bytes, int, int]:
    """The generators and order of the next group to try, and the work done. Order 0 is a failure."""
    if best is not None:
        is_worth_varying = best.size > SHARE_WORTH_VARYING * task.size_to_beat
        if is_worth_varying and task.random.random() < CHANCE_OF_VARYING:
            return symmetry.varied_group(task, best)
    if task.random.random() < CHANCE_OF_NEW:
        wanted_order = orders.start * (orders.stop / orders.start) ** task.random.random()
        return symmetry.random_group(task, wanted_order, b"")
    return _borrowed_group(task, library, orders)


def best_under_large_groups(
    cell: Cell, size_to_beat: int, library: GroupLibrary, work: float, generator: random.Random
) -> FoundCode | None:
    """The largest code that so much work finds. It may be smaller than the size to beat."""
    claims = cell.claims
    words = symmetry.words_in_orbits(size_to_beat, claims)
    orders = _orders(words)
    multiple = min(max(words / WORDS_FOR_ORDINARY_WORK, LEAST_MULTIPLE), MOST_MULTIPLE)
    best: FoundCode | None = None
    work_done = 0
    while work_done < work:
        task_work = round(WORK * multiple * generator.choice(RANDOM_FACTORS))
        task = Task("explore", claims, generator.getrandbits(64), task_work, size_to_beat, size_to_beat)
        generators, order, work_of_draw = _draw_group(task, library, orders, best)
        work_done += work_of_draw + OVERHEAD
        if 2 * order < orders.start:
            continue
        found, work_of_search = symmetry.under_group(task, generators, order)
        work_done += work_of_search
        if best is None or found.size >= best.size:
            best = found
    return best
