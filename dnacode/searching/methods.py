"""Every kind of task by name, and the plain constructions among them."""

import dataclasses
import functools
import math
from collections.abc import Callable, Iterable

import numpy as np

from dnacode._constructions.lexicodes import expected, lexicode_recipe, scan, start_scan
from dnacode._model.constraints import Constraints
from dnacode.code import Code, make_code
from dnacode.errors import InfeasibleError, LimitError
from dnacode.orders import FACTORED, NUMBERED_ORDERS, Order, estimate
from dnacode.product import product_code

from . import algebra, edits, exhaustive, symmetry
from .tasks import FoundCode, OutOfTimeError, Task

TaskResult = FoundCode | OutOfTimeError | None

#: The offsets that are tried with each order. The first is 0.
_OFFSETS = 8
#: The rough cost of a scan: to set it up, for each word that it keeps, and the candidates in a nanosecond.
_WORK_PER_SCAN, _WORK_PER_WORD, _CANDIDATES_PER_WORK = 300_000, 1500, 3
_MAX_LEXICODE_WORDS = 1 << 23
_MOST_LISTED_WORDS = 200_000
#: Under an edit metric, a candidate costs from the one to the other. It grows with the root of the size.
_LEAST_EDIT_WORK, _MOST_EDIT_WORK = 6, 90


def _largest(codes: Iterable[Code]) -> FoundCode | None:
    code = max(codes, key=lambda code: code.size, default=None)
    return None if code is None else FoundCode(code.size, code.recipe or {})


def product(task: Task) -> FoundCode | None:
    claims = task.claims
    try:
        return _largest([product_code(claims.n, claims.least_d, claims.w, rc=claims.rc)])
    except (InfeasibleError, LimitError):
        return None


@functools.lru_cache(maxsize=256)
def work_of_scan(claims: Constraints) -> float:
    """The rough cost of one lexicode. It is infinite if the code would be too large to verify."""
    order = Order(claims.n, NUMBERED_ORDERS[0], 0)
    size, candidates = estimate(order, claims.least_d, *claims.gc_range, math.inf)
    if size > _MAX_LEXICODE_WORDS:
        return math.inf
    return round(_WORK_PER_SCAN + _WORK_PER_WORD * size + candidates / _CANDIDATES_PER_WORK)


def lexicodes(task: Task) -> FoundCode | None:
    """As many scans as fit the work: without offsets first."""
    claims, n = task.claims, task.claims.n
    names = (NUMBERED_ORDERS[0], FACTORED, *NUMBERED_ORDERS[1:])
    orders = [Order(n, name, 0) for name in names]
    for _ in range(_OFFSETS - 1):
        orders += [Order(n, name, task.random.getrandbits(2 * n)) for name in names]
    affordable = orders[: int(task.work // work_of_scan(claims))]
    no_words = np.empty((0, n), np.uint8)
    return _largest(scan(claims, order, no_words, None, task.check_time) for order in affordable)


@functools.lru_cache(maxsize=256)
def work_of_edit_scan(claims: Constraints) -> float:
    """A generous guess at the cost of one lexicode under an edit metric."""
    size, candidates = expected(claims, Order(claims.n, NUMBERED_ORDERS[0], 0))
    per_candidate = min(_LEAST_EDIT_WORK + math.isqrt(int(size)) // 3, _MOST_EDIT_WORK)
    return _WORK_PER_SCAN + candidates * per_candidate


def edit_lexicode(task: Task) -> FoundCode | None:
    """As much of the lexicode as the work allows."""
    claims, order = task.claims, Order(task.claims.n, NUMBERED_ORDERS[0], 0)
    scanner = start_scan(claims, order)
    is_complete = scanner.run(_MAX_LEXICODE_WORDS, task.work, task.check_time)
    if scanner.size == 0:
        return None
    if scanner.size <= _MOST_LISTED_WORDS:  # so that a task that polishes it need not scan again
        return edits.as_parent(make_code(scanner.words(), claims, {"construction": "lexicode"}))
    is_whole = is_complete and scanner.size < _MAX_LEXICODE_WORDS
    no_words = np.empty((0, claims.n), np.uint8)
    return FoundCode(
        scanner.size, lexicode_recipe(claims, order, no_words, None if is_whole else scanner.size)
    )


#: A checkpoint holds these names.
METHODS: dict[str, Callable[[Task], FoundCode | None]] = {
    "product": product,
    "lexicodes": lexicodes,
    "z4": algebra.z4,
    "additive": algebra.additive,
    "reslice": algebra.reslice,
    "explore": symmetry.explore,
    "relax": symmetry.relax,
    "polish": symmetry.polish,
    "exhaustive": exhaustive.exhaustive,
    "edit_start": edits.first_words,
    "edit_lexicode": edit_lexicode,
    "edit_explore": edits.explore,
    "edit_polish": edits.polish,
}


def run_task(task: Task) -> TaskResult:
    """What a worker runs. It takes a copy, so that a task that is run again starts from its seed."""
    try:
        return METHODS[task.method](dataclasses.replace(task))
    except OutOfTimeError as stop:
        return stop
