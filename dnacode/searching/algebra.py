"""The tasks that cut DNA codes from additive codes over GF(4), and from linear codes over Z4.

Such a code holds the sum of any two of its words, and has 2**dimension of them. A coset is the code with
one word added to all of its words. A slice is the part of a coset that has the right GC-content. Each task
looks for a large code of distance d, and then for its largest slice.

The tuning constants here were chosen by trial, and work is a rough cost in nanoseconds. A seeded search
depends on all of them, and on the order in which random numbers are drawn.
"""

import enum
import math
from typing import NamedTuple

from dnacode._constructions import z4_polynomials
from dnacode._constructions.coset_codes import best_slice, coset_code, coset_of
from dnacode._constructions.coset_distance import has_distance, proof_cost
from dnacode._constructions.cosets import Coset
from dnacode._constructions.z4_polynomials import Polynomial
from dnacode._extensions.additive import grow, slice_code
from dnacode._extensions.orbits import draw_group
from dnacode._math import gf2
from dnacode._model import planes
from dnacode._model.constraints import Constraints
from dnacode._model.words import MAX_PACKED_LENGTH
from dnacode._runtime.kernels import kernel_number

from .tasks import FoundCode, Task

#: A search returns no code whose distance would take more than this to prove again, in words weighed. Every
#: code with up to MAX_PROVABLE_ROWS rows is within it.
MAX_PROVABLE_ROWS = 25
MAX_PROOF_COST = 1 << MAX_PROVABLE_ROWS

#: A code is of use only if its slice could reach this share of the size to beat.
USEFUL_SHARE = 0.95
#: How much longer than n a code is grown, before it is cut down. One of these is drawn, or else any number
#: up to MAX_EXTRA_LENGTH.
EXTRA_LENGTHS = (0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 4)
MAX_EXTRA_LENGTH = 10
#: The order of a group is 2 to a power that is drawn from a range. A code that is at least MUCH_LONGER than
#: n gets only the larger groups.
ORDER_EXPONENTS = (1, 6.5)
LARGE_ORDER_EXPONENTS = (4, 6.5)
MUCH_LONGER = 3
#: The chance that a position is punctured rather than shortened. One of these is drawn for each code.
PUNCTURE_CHANCES = (0, 0, 0.5, 1)
#: Growing one code may take the task's work divided by this. A quick and a thorough search for its best
#: slice have their own divisors.
GROWTH_DIVISOR = 100
SLICE_DIVISORS = (400, 30)
#: The thorough search follows only if the quick one reached this share of the best size.
PROMISING_SHARE = 0.85
#: The work that is charged for the Python around drawing a group, and around a search for a slice.
GROUP_OVERHEAD = 100_000
SLICE_OVERHEAD = 200_000

#: The work that is charged for drawing and testing one code over Z4.
Z4_CODE_WORK = 4_000_000
#: Every code over Z4 that is drawn must be proved, so each gets a lower limit.
MAX_Z4_PROOF_COST = MAX_PROOF_COST // 32
#: How much longer than n a code over Z4 is drawn, and the chances that it gets a check position, and that
#: a position is punctured rather than shortened.
Z4_EXTRA_LENGTHS = (0, 0, 1, 2)
Z4_EXTENSION_CHANCE = 0.3
Z4_PUNCTURE_CHANCE = 0.5


class _Removal(enum.Enum):
    """How a position is removed from a code."""

    #: Drop it from every word. The distance may fall by 1.
    PUNCTURE = enum.auto()
    #: Keep only the words that agree there, and then drop it. The dimension may fall by 2.
    SHORTEN = enum.auto()


class _Cut(NamedTuple):
    #: The position, counted from the end of the word as it is after the earlier cuts.
    bit: int
    removal: _Removal


def _draw_removal(task: Task, puncture_chance: float) -> _Removal:
    return _Removal.PUNCTURE if task.random.random() < puncture_chance else _Removal.SHORTEN


def _cut_down(code: Coset, cuts: list[_Cut]) -> Coset:
    for cut in cuts:
        code = code.punctured(cut.bit) if cut.removal is _Removal.PUNCTURE else code.shortened(cut.bit)
    return code


def _result(coset: Coset | None, claims: Constraints) -> FoundCode | None:
    if coset is None:
        return None
    code = coset_code(coset, claims)
    return FoundCode(code.size, code.recipe or {})


def _slice_size_to_beat(task: Task) -> int:
    """With ``rc``, a slice holds each codeword and its reverse complement, so it must be twice as large."""
    return 2 * task.size_to_beat if task.claims.rc else task.size_to_beat


def _best_slice_over_average(size_to_beat: int) -> float:
    """How many times larger than the average slice the best slice of a code might be.

    It is a rule of thumb whose numbers were chosen by trial. It allows a factor of about 14 for the
    smallest codes, and falls towards 2.2 for large ones.
    """
    factor: float = 2.2 + 12 / max(size_to_beat, 1) ** 0.3
    return factor


def _least_useful_dimension(task: Task) -> int:
    """A code of lower dimension is unlikely to have a slice that comes near the size to beat."""
    n = task.claims.n
    low, high = task.claims.gc_range
    average_share = sum(math.comb(n, w) for w in range(low, high + 1)) / 2**n
    best_share = min(_best_slice_over_average(task.size_to_beat) * average_share, 1)
    least_size = _slice_size_to_beat(task) * USEFUL_SHARE / best_share
    return math.ceil(math.log2(max(least_size, 2)))


def _draw_length_and_order(task: Task) -> tuple[int, int]:
    """The length at which to grow a code, and the order to aim for in its group."""
    n = task.claims.n
    any_extra_length = task.random.randint(0, MAX_EXTRA_LENGTH)
    length = min(n + task.random.choice((*EXTRA_LENGTHS, any_extra_length)), MAX_PACKED_LENGTH)
    exponents = LARGE_ORDER_EXPONENTS if length >= n + MUCH_LONGER else ORDER_EXPONENTS
    return length, round(2 ** task.random.uniform(*exponents))


def _draw_cuts(task: Task, length: int, generators: bytes) -> list[_Cut]:
    """How to bring a code of that length down to n. The bits of one set are all removed in the same way."""
    n = task.claims.n
    if task.claims.rc:
        # The code must still equal its reverse. The first generator reverses the lowest bits and fixes
        # the others. So the fixed positions go first, and then the outermost pairs.
        reversed_length = generators[0] + 1
        bit_sets = [[bit] for bit in reversed(range(reversed_length, length))]
        bit_sets += [[remaining - 1, 0] for remaining in range(reversed_length, n, -2)]
    else:
        bit_sets = [[task.random.randrange(remaining)] for remaining in range(length, n, -1)]

    puncture_chance = task.random.choice(PUNCTURE_CHANCES)
    cuts = []
    for bits in bit_sets:
        removal = _draw_removal(task, puncture_chance)
        cuts += [_Cut(bit, removal) for bit in bits]
    return cuts


class _AdditiveSearch:
    """The state of one ``additive`` task."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._n = task.claims.n
        self._d = task.claims.least_d
        self._kernel = kernel_number()
        self._work = 0
        self._least_dimension = _least_useful_dimension(task)
        self._best: Coset | None = None
        self._best_size = 0

    def run(self) -> Coset | None:
        """The coset with the largest slice that the task's work finds."""
        while self._work < self._task.work:
            self._task.check_time()
            rows = self._provable(self._grow_random_code())
            if len(rows) >= self._least_dimension:
                self._search_slices(rows)
                # A code with one row fewer may still have a larger slice.
                self._least_dimension = max(self._least_dimension, len(rows) - 1)
        return self._best

    def _grow_random_code(self) -> list[int]:
        """A basis of a code of length n and distance d. It is empty if no code of use was found."""
        task = self._task
        length, wanted_order = _draw_length_and_order(task)
        extra_length = length - self._n
        generators, order, work = draw_group(
            length,
            self._d,
            wanted_order,
            task.next_seed(),
            linear=True,
            mirror=task.claims.rc,
            spare=extra_length,
        )
        self._work += work + GROUP_OVERHEAD
        if order == 0:  # no group with a reversal was found
            return []

        cuts = _draw_cuts(task, length, generators)
        punctured = [cut.removal for cut in cuts].count(_Removal.PUNCTURE)
        shortened = extra_length - punctured
        # Each shortened position costs up to two rows. The count allows for one of them costing only one.
        rows_lost = 2 * shortened - 1 if shortened > 0 else 0
        rows, work = grow(
            length,
            self._d + punctured,
            generators,
            self._least_dimension + rows_lost,
            task.next_seed(),
            task.work // GROWTH_DIVISOR,
            self._kernel,
            task.check_time,
        )
        self._work += work
        if not rows:
            return []
        return gf2.echelon_form(_cut_down(Coset(length, tuple(rows)), cuts).rows)

    def _provable(self, rows: list[int]) -> list[int]:
        """As many of the rows as leave a code whose distance can be proved again."""
        if proof_cost(self._n, len(rows), self._d) <= MAX_PROOF_COST:
            return rows
        if self._task.claims.rc:
            return []  # part of the code need not equal its reverse
        return rows[:MAX_PROVABLE_ROWS]

    def _search_slices(self, rows: list[int]) -> None:
        task = self._task
        low, high = task.claims.gc_range
        for divisor in SLICE_DIVISORS:
            relabelled_rows, offset, size, work = slice_code(
                self._n,
                low,
                high,
                task.claims.rc,
                rows,
                task.next_seed(),
                task.work // divisor,
                self._kernel,
                task.check_time,
            )
            self._work += work + SLICE_OVERHEAD
            if size > self._best_size:
                self._best = Coset(self._n, tuple(relabelled_rows), offset)
                self._best_size = size
            if size < PROMISING_SHARE * max(self._best_size, _slice_size_to_beat(task)):
                break


def additive(task: Task) -> FoundCode | None:
    """Grow codes that random groups of linear maps keep, perhaps longer ones to cut down, and slice them.

    The groups give cyclic, constacyclic, quasi-cyclic and extended codes, which are linear or just additive.
    """
    return _result(_AdditiveSearch(task).run(), task.claims)


def reslice(task: Task) -> FoundCode | None:
    """Look further for the best slice of the parent's code."""
    assert task.parent is not None
    code = coset_of(task.parent.recipe)
    return _result(best_slice(code, task.claims, task.next_seed(), task.work), task.claims)


def _draw_block_length(task: Task, length: int) -> int:
    """A divisor of the length. Blocks of one or two positions are taken only if there are at most three."""
    divisors = [m for m in range(1, length + 1) if length % m == 0]
    return task.random.choice([m for m in divisors if m > 2 or length // m <= 3])


def _draw_generator_polynomial(task: Task, m: int, sign: int) -> Polynomial:
    """A random product of the factors of x^m - sign. For even m they divide it only modulo 2."""
    # Modulo 2, each factor occurs as often as the largest power of 2 that divides m.
    multiplicity = gf2.lowest_bit(m)
    generator = [1]
    for factor in z4_polynomials.cyclic_factors(m // multiplicity):
        signed_factor = factor if sign == 1 else z4_polynomials.at_minus_x(factor)
        for _ in range(task.random.randint(0, multiplicity)):
            generator = z4_polynomials.multiply(generator, signed_factor)
    return generator


def _z4_word(entries: list[int]) -> int:
    """Entries from 0 to 3 as planes, with the first entry in bit 0. An entry is template + 2 * fill."""
    template = sum((entry % 2) << bit for bit, entry in enumerate(entries))
    fill = sum((entry // 2) << bit for bit, entry in enumerate(entries))
    return planes.word_of(template, fill)


def _draw_quasi_cyclic_code(task: Task, length: int, extended: bool) -> Coset:
    """A code over Z4 that is kept by rotating each of some blocks of positions.

    With one block it is cyclic, or negacyclic if the entry that wraps around changes its sign. If it is
    ``extended``, one more position makes the entries of each word add up to 0.
    """
    m = _draw_block_length(task, length)
    sign = task.random.choice((1, -1))
    generator = _draw_generator_polynomial(task, m, sign)
    blocks = [z4_polynomials.wrapped(generator, m, sign)]
    while len(blocks) < length // m:
        multiplier = [task.random.randrange(4) for _ in range(m)]
        blocks.append(z4_polynomials.wrapped(z4_polynomials.multiply(generator, multiplier), m, sign))

    rows = []
    for _ in range(m):
        entries = [entry for block in blocks for entry in block]
        if extended:
            entries.append(-sum(entries) % 4)
        rows.append(_z4_word(entries))
        blocks = [[(sign * block[-1]) % 4, *block[:-1]] for block in blocks]
    return Coset(length + 1 if extended else length, tuple(rows), z4=True)


def _draw_z4_code(task: Task) -> Coset:
    """A random quasi-cyclic code over Z4, perhaps extended, and then shortened or punctured to length n."""
    n = task.claims.n
    extended = task.random.random() < Z4_EXTENSION_CHANCE and n > 2
    length = n - 1 if extended else n
    if not task.claims.rc:
        length += task.random.choice(Z4_EXTRA_LENGTHS)
    code = _draw_quasi_cyclic_code(task, min(length, MAX_PACKED_LENGTH - 1), extended)

    cuts = []
    for remaining in range(code.n, n, -1):
        bit = task.random.randrange(remaining)
        cuts.append(_Cut(bit, _draw_removal(task, Z4_PUNCTURE_CHANCE)))
    return _cut_down(code, cuts)


def z4(task: Task) -> FoundCode | None:
    """Draw random codes over Z4, and slice the largest that has distance d."""
    claims = task.claims
    d = claims.least_d
    best: Coset | None = None
    best_dimension = 0
    for _ in range(task.work // Z4_CODE_WORK):
        task.check_time()
        code = _draw_z4_code(task)
        if code.n != claims.n or code.dimension <= best_dimension:
            continue
        is_provable = proof_cost(code.n, len(code.basis.fill_rows), d) <= MAX_Z4_PROOF_COST
        if is_provable and has_distance(code, d):
            best, best_dimension = code, code.dimension
    if best is None:
        return None
    return _result(best_slice(best, claims, task.next_seed()), claims)
