"""Finds the largest code of a small cell, with a proof that none is larger. See native/exhaustive."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dnacode._constructions.orbit_codes import listing_recipe
from dnacode._extensions import exhaustive as native
from dnacode._model import planes
from dnacode._model.constraints import Constraints
from dnacode._model.words import Packed
from dnacode._runtime.kernels import kernel_number

from .tasks import FoundCode, Task

LONGEST: int = native.LONGEST
#: A search is tried only while the best code has at most so many words. Larger ones are seldom proved.
MAX_WORDS = 40


class ExhaustiveResult(NamedTuple):
    #: The largest code that was found. It is empty if none beat the size that was given.
    words: Packed
    #: Whether the search came to its end. Then no code is larger than both these words and that size.
    is_complete: bool


def search_exhaustively(
    claims: Constraints, size_to_beat: int, work: int, report: Callable[[float], None] | None = None
) -> ExhaustiveResult:
    """Look through every code for one that beats a size, until so much work is done."""
    low, high = claims.gc_range
    words, is_complete, _ = native.largest_code(
        claims.n,
        claims.least_d,
        low,
        high,
        claims.rc,
        claims.reverse,
        size_to_beat,
        work,
        kernel_number(),
        report,
    )
    return ExhaustiveResult(planes.from_planes(np.array(words, np.uint64)), is_complete)


def exhaustive(task: Task) -> FoundCode | None:
    """The task that tries to beat the parent, which is the best code so far, or to prove that nothing can."""
    assert task.parent is not None
    words, is_complete = search_exhaustively(task.claims, task.parent.size, task.work, task.check_time)
    found = FoundCode(len(words), listing_recipe(words, task.claims)) if len(words) else task.parent
    if is_complete:
        return found._replace(recipe={**found.recipe, "optimal": True})
    return found if len(words) else None
