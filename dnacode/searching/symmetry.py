"""The tasks that search among the orbits of symmetry groups.

A group is made of maps that keep distances, and the orbit of a word is the set of its images under them.
A code that the group keeps is a union of orbits, so the search chooses whole orbits at a time. With ``rc``
the group holds reverse-complement. The orbits then hold two words for each word of the code.

The tuning constants here were chosen by trial, and work is a rough cost in nanoseconds. A seeded search
depends on all of them, and on the order in which random numbers are drawn.
"""

import dataclasses
import functools
import json
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._constructions.coset_codes import coset_of
from dnacode._constructions.cosets import CosetWords
from dnacode._constructions.derived import derive
from dnacode._constructions.orbit_codes import (
    complementing_generator,
    orbit_recipe,
    parse_generators,
    reverse_complement_generator,
)
from dnacode._extensions.orbits import Orbits, draw_group, draw_subgroup, group_order
from dnacode._math import gf2
from dnacode._model import planes
from dnacode._model.constraints import Constraints
from dnacode._model.words import Packed, reverse_complements, to_text, unpack
from dnacode._runtime.kernels import kernel_number
from dnacode.code import Code, constraints_of, packed_words
from dnacode.recipes import rebuild

from .tasks import FoundCode, Task


class _Round(NamedTuple):
    """A further round of search under a group that is doing well."""

    #: It takes place only if the code has reached this share of the size to beat.
    least_share: float
    #: Its work, as a multiple of that of the first round.
    effort: int


#: The largest group is of order 2**MAX_ORDER_EXPONENT.
MAX_ORDER_EXPONENT = 11
MAX_ORDER = 2**MAX_ORDER_EXPONENT
#: Repair adds an orbit, and changes letters until no conflict is left. It is used on codes whose orbits
#: hold up to MAX_REPAIRED_WORDS, and mostly if the words are longer than SHORT_WORDS.
MAX_REPAIRED_WORDS = 400
SHORT_WORDS = 12

#: The first round under a group gets the task's work divided by this, and chooses among so many orbits.
FIRST_ROUND_DIVISOR = 32
CANDIDATE_ORBITS = 12_000
#: Its tabu search takes a fixed number of steps, and some more for each orbit that the code needs.
LEAST_STEPS = 40
STEPS_PER_ORBIT = 4
#: The further rounds, if the candidates are all the orbits that there are, and if they are only a sample.
ROUNDS_IF_LISTED = (_Round(0.85, 3), _Round(0.94, 12))
ROUNDS_IF_SAMPLED = (_Round(0.75, 1), _Round(0.88, 3), _Round(0.96, 6))
#: The work that is charged for the Python around trying one group.
GROUP_OVERHEAD = 100_000
#: A group's work counts more heavily against its order by this power of its shortfall, up to a limit.
SHORTFALL_POWER = 4
MAX_SHORTFALL_PENALTY = 6
#: A group is varied by taking a subgroup of one of these indexes, and growing it to the old order times
#: one of these ratios.
VARIED_INDEXES = (1, 2, 2, 2, 3, 4, 6, 8)
VARIED_ORDER_RATIOS = (0.5, 1, 1, 1, 2)

#: ``relax`` climbs from so many starts, and judges each step by at most so many of the code's words.
CLIMBS = 16
WORDS_PER_CLIMB = 400

#: ``polish`` draws one of each of these: the index of its subgroup, the divisor of the task's work that
#: gives the work of one round, and the number of candidate orbits.
POLISH_INDEXES = (1, 2, 2, 3, 4, 8)
POLISH_ROUND_DIVISORS = (2, 4, 8)
POLISH_CANDIDATE_ORBITS = (1000, 4000, 16_000, 48_000)
#: A round of polishing may take one step of tabu search for this much work.
WORK_PER_STEP = 200
#: The chance that a round of polishing a small code is a repair, for short words and for longer ones.
REPAIR_CHANCE_IF_SHORT = 0.3
REPAIR_CHANCE_IF_LONG = 0.7
#: A code with more orbits than this may be stored as its difference from the code that it came from.
MAX_REPRESENTATIVES = 1500
#: A large code is polished only if it has at most so many orbits.
MAX_POLISHED_ORBITS = 10_000


def words_in_orbits(code_size: int, claims: Constraints) -> int:
    """With ``rc``, the orbits hold the reverse complements too."""
    return 2 * code_size if claims.rc else code_size


def _code_size(orbits: Orbits, claims: Constraints) -> int:
    return orbits.size // 2 if claims.rc else orbits.size


def _required_generators(claims: Constraints) -> bytes:
    """The generators that every group must have: reverse-complement if it is claimed, and else none."""
    return reverse_complement_generator(claims.n) if claims.rc else b""


def _orbit_search(task: Task, generators: bytes) -> Orbits:
    claims = task.claims
    assert claims.d is not None
    low, high = claims.gc_range
    seed = task.next_seed()
    return Orbits(
        claims.n, claims.d, low, high, claims.rc, generators, seed, kernel_number(), task.check_time
    )


def _result(task: Task, generators: bytes, order: int, orbits: Orbits) -> FoundCode:
    recipe = orbit_recipe(generators, orbits.representatives(), task.claims)
    return FoundCode(_code_size(orbits, task.claims), recipe, order)


def random_group(task: Task, wanted_order: float, subgroup: bytes) -> tuple[bytes, int, int]:
    """The generators and order of a group that holds a subgroup, and the work done. Order 0 is a failure."""
    claims = task.claims
    assert claims.d is not None
    low, high = claims.gc_range
    return draw_group(
        claims.n,
        claims.d,
        min(max(round(wanted_order), 1), MAX_ORDER),
        task.next_seed(),
        subgroup,
        swap_classes=(low + high == claims.n),
        mix_classes=(low == 0 and high == claims.n),
        mirror=claims.rc,
    )


def _random_subgroup(task: Task, generators: bytes, order: int, index: int) -> tuple[bytes, int]:
    """The generators and order of a subgroup that is at least ``index`` times smaller, if one can be."""
    return draw_subgroup(task.claims.n, generators, max(order // index, 1), task.claims.rc, task.next_seed())


def varied_group(task: Task, parent: FoundCode) -> tuple[bytes, int, int]:
    """As ``random_group``, for a group that shares a subgroup with that of the parent."""
    generators = parse_generators(parent.recipe["generators"], task.claims.n)
    index = task.random.choice(VARIED_INDEXES)
    subgroup, _ = _random_subgroup(task, generators, parent.group_order, index)
    # If the whole group is kept, only a larger one can be new.
    ratio = 2 if index == 1 else task.random.choice(VARIED_ORDER_RATIOS)
    return random_group(task, parent.group_order * ratio, subgroup)


def _search_under_group(task: Task, generators: bytes, order: int, words_to_beat: int) -> Orbits:
    """Search under one group, for longer the nearer its orbits come to holding ``words_to_beat``."""
    orbits = _orbit_search(task, generators)
    first_work = task.work // FIRST_ROUND_DIVISOR
    if orbits.find_candidates(CANDIDATE_ORBITS, first_work) == 0:
        return orbits
    first_steps = LEAST_STEPS + STEPS_PER_ORBIT * words_to_beat // order
    orbits.choose(first_steps, first_work)

    is_sampled = not orbits.exhaustive
    suits_repair = words_to_beat <= MAX_REPAIRED_WORDS and task.claims.n > SHORT_WORDS
    for least_share, effort in ROUNDS_IF_SAMPLED if is_sampled else ROUNDS_IF_LISTED:
        if orbits.size < least_share * words_to_beat:
            break
        if is_sampled and suits_repair:
            orbits.repair(effort * first_work)
            continue
        if is_sampled:
            orbits.find_candidates(CANDIDATE_ORBITS, effort * first_work)
        orbits.choose(effort**2 * first_steps, effort * first_work)
    return orbits


def under_group(task: Task, generators: bytes, order: int) -> tuple[FoundCode, int]:
    """A new code under a group, and the work done."""
    orbits = _search_under_group(task, generators, order, words_in_orbits(task.size_to_beat, task.claims))
    return _result(task, generators, order, orbits), orbits.work


def under_parents_group(task: Task) -> FoundCode:
    """A new code under the group of the parent, which may be a code for other parameters."""
    assert task.parent is not None
    generators = parse_generators(task.parent.recipe["generators"], task.claims.n)
    found, _ = under_group(task, generators, task.parent.group_order)
    return found


def _order_exponents(task: Task) -> range:
    """The k for which groups of order 2**k to 2**(k + 1) are tried.

    The orders run from about 1/500 of the words in the best code so far to about 10 times those words.
    A huge code still gets the two largest k.
    """
    size_exponent = max(words_in_orbits(task.best_size, task.claims), 2).bit_length()
    lowest = min(max(size_exponent - 9, 0), MAX_ORDER_EXPONENT - 2)
    return range(lowest, min(size_exponent + 3, MAX_ORDER_EXPONENT))


def _shortfall_penalty(words_found: int, words_to_beat: int) -> float:
    shortfall = max(words_to_beat, 1) / max(words_found, 1)
    return min(shortfall**SHORTFALL_POWER, MAX_SHORTFALL_PENALTY)


def explore(task: Task) -> FoundCode | None:
    """Try random groups. Given a parent, try groups that share a subgroup with the best so far."""
    best: FoundCode | None = None
    parent = task.parent
    words_to_beat = words_in_orbits(task.size_to_beat, task.claims)
    # Each range of orders gets an equal share of the work, or less if its groups do badly. The small
    # random charges with which they start only shuffle their first turns.
    charges = {exponent: task.random.random() for exponent in _order_exponents(task)}
    total_work = 0
    while total_work < task.work:
        task.check_time()
        exponent = min(charges, key=lambda each: charges[each])
        if parent is None:
            generators, order, work = random_group(task, 2 ** (exponent + task.random.random()), b"")
        else:
            generators, order, work = varied_group(task, parent)
        work += GROUP_OVERHEAD

        words_found = 0
        if order > 0:
            orbits = _search_under_group(task, generators, order, words_to_beat)
            work += orbits.work
            words_found = orbits.size
            if best is None or _code_size(orbits, task.claims) > best.size:
                best = _result(task, generators, order, orbits)
                if parent is not None and best.size >= parent.size:
                    parent = best

        total_work += work
        charges[exponent] += work * _shortfall_penalty(words_found, words_to_beat)
        words_to_beat = max(words_to_beat, words_found)
    return best


def _has_allowed_weight(templates: Packed, claims: Constraints) -> NDArray[np.bool_]:
    low, high = claims.gc_range
    weights = np.bitwise_count(templates)
    return (low <= weights) & (weights <= high)


def _best_class_swap(templates: Packed, task: Task) -> int:
    """The positions at which to exchange AT with CG, so that the most words get the right GC-content.

    A template marks the Gs and Cs of a word. The search climbs, changing one or two positions at a time.
    """
    n = task.claims.n
    if task.claims.rc:
        # A position changes together with its opposite, so that reverse complements stay so.
        flips = [(1 << bit) | (1 << (n - 1 - bit)) for bit in range(math.ceil(n / 2))]
    else:
        flips = [1 << bit for bit in range(n)]
    moves = np.array(sorted({first ^ second for first in [0, *flips] for second in flips}), np.uint64)

    def climb(swap: int) -> tuple[int, int]:
        """The number of words that the peak keeps, and the peak."""
        kept = -1
        while True:
            neighbours = np.uint64(swap) ^ moves
            counts = _has_allowed_weight(neighbours[:, None] ^ templates, task.claims).sum(axis=1)
            if counts.max() <= kept:
                return kept, swap
            kept, swap = int(counts.max()), int(neighbours[counts.argmax()])

    peaks = []
    for _ in range(CLIMBS):
        # Codes with few distances do best around one of their own words.
        template = int(task.random.choice(templates))
        peaks.append(climb(sum(flip for bit, flip in enumerate(flips) if template & (1 << bit))))
    _, best_swap = max(peaks)
    return best_swap


def relax(task: Task) -> FoundCode | None:
    """Search with free GC-content, where groups are larger, and keep the words that have the right one."""
    claims = task.claims
    free_task = dataclasses.replace(task, claims=dataclasses.replace(claims, w=None), work=task.work // 2)
    found = explore(free_task)
    if found is None or found.size == 0:
        return None
    varied = explore(dataclasses.replace(free_task, parent=found, size_to_beat=found.size))
    if varied is not None and varied.size > found.size:
        found = varied

    words = planes.to_planes(packed_words(rebuild(found.recipe)))
    swap = _best_class_swap(planes.template_of(words[:WORDS_PER_CLIMB]), task)
    words ^= np.uint64(planes.word_of(swap, 0))
    kept = words[_has_allowed_weight(planes.template_of(words), claims)].tolist()
    return FoundCode(len(kept), orbit_recipe(_required_generators(claims), kept, claims))


def _coset_symmetries(code: Code) -> bytes:
    """Generators that keep the code of a coset. Each adds one of its words that hold only A and T."""
    coset = coset_of(code.recipe or {})
    rows = coset.basis.fill_rows
    if code.rc:
        low, high = constraints_of(code).gc_range
        if CosetWords(coset, low, high, rc=False).size > 2 * code.size:
            # The code leaves out some words that are their own reverse complements. Only adding a
            # palindrome is sure to keep those apart from the rest.
            rows = gf2.echelon_form(row ^ planes.reverse(row, code.n) for row in rows)
    if len(rows) > MAX_ORDER_EXPONENT:
        return b""
    return b"".join(complementing_generator(row, code.n) for row in rows)


def _symmetries(code: Code) -> bytes:
    """Generators of a group that keeps a code, together with its reverse complements if it claims ``rc``."""
    recipe = code.recipe or {}
    if recipe["construction"] == "orbits" and recipe["generators"]:
        return parse_generators(recipe["generators"], code.n)
    generators = _required_generators(constraints_of(code))
    if recipe["construction"] == "coset":
        generators += _coset_symmetries(code)
    return generators


def _shortest_form(found: FoundCode, parent: Code, claims: Constraints) -> FoundCode:
    """A polished code as its orbits or, if that spells out far fewer words, as changes to its parent."""
    orbit_count = len(found.recipe["words"])
    if orbit_count <= MAX_REPRESENTATIVES:
        return found
    recipe = parent.recipe or {}
    if recipe["construction"] == "derived" and [step[0] for step in recipe["steps"]] == ["amend"]:
        parent = rebuild(recipe["parent"])  # one list of changes replaces the other

    old, new = packed_words(parent), packed_words(rebuild(found.recipe))
    if claims.rc:
        # Either word of a pair will do, so take the one that the parent has.
        images = reverse_complements(new, claims.n)
        new = np.where(np.isin(images, old), images, new)
    removed = to_text(unpack(np.setdiff1d(old, new), claims.n))
    added = to_text(unpack(np.setdiff1d(new, old), claims.n))
    if orbit_count <= MAX_REPRESENTATIVES + len(removed) + len(added):
        return found
    amended = derive(parent, [["amend", removed, added]], claims)
    return FoundCode(amended.size, amended.recipe or {})


def _group_for_polishing(task: Task, parent: Code) -> tuple[bytes, int]:
    """The generators and order of a random subgroup of the parent's group. It may be all, or the least."""
    generators = _symmetries(parent)
    order = group_order(parent.n, generators)
    any_power_of_two = 2 ** task.random.randint(1, order.bit_length())
    index = task.random.choice((*POLISH_INDEXES, any_power_of_two, order))
    if index == 1:
        return generators, order
    return _random_subgroup(task, generators, order, index)


@functools.lru_cache(maxsize=2)
def _rebuilt(recipe_json: str) -> Code:
    """Many tasks polish one code, and a lexicode takes seconds to scan again."""
    return rebuild(json.loads(recipe_json))


def polish(task: Task) -> FoundCode | None:
    """Improve the parent under one of its subgroups, which may be so small that orbits are single words."""
    assert task.parent is not None
    parent = _rebuilt(json.dumps(task.parent.recipe))
    return _polish_under(task, parent, *_group_for_polishing(task, parent))


def polish_large_code(task: Task, code: Code) -> FoundCode | None:
    """Improve a code under its whole group, if that leaves few enough orbits to choose among."""
    generators = _symmetries(code)
    order = group_order(code.n, generators)
    if words_in_orbits(code.size, task.claims) > MAX_POLISHED_ORBITS * order:
        return None
    return _polish_under(task, code, generators, order)


def _polish_under(task: Task, parent: Code, generators: bytes, order: int) -> FoundCode | None:
    claims = task.claims
    words = packed_words(parent)
    if claims.rc:
        words = np.concatenate([words, reverse_complements(words, claims.n)])
    orbits = _orbit_search(task, generators)
    orbits.start_from(planes.to_planes(words))

    round_work = task.work // task.random.choice(POLISH_ROUND_DIVISORS)
    candidate_orbits = task.random.choice(POLISH_CANDIDATE_ORBITS)
    repair_chance = REPAIR_CHANCE_IF_LONG if claims.n > SHORT_WORDS else REPAIR_CHANCE_IF_SHORT
    while orbits.work < task.work:
        task.check_time()
        if len(words) <= MAX_REPAIRED_WORDS and task.random.random() < repair_chance:
            orbits.repair(round_work)
        else:
            orbits.find_candidates(candidate_orbits, round_work // 2)
            orbits.choose(round_work // WORK_PER_STEP, round_work)

    gained_nothing = orbits.size == len(words)
    has_long_recipe = len(words) > MAX_REPRESENTATIVES * order
    if gained_nothing and has_long_recipe:
        return None
    return _shortest_form(_result(task, generators, order, orbits), parent, claims)
