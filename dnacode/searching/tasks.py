"""A task is a short, seeded piece of a search. Tasks and their results are plain data."""

import dataclasses
import functools
import math
import random
import time
from typing import Any, NamedTuple

from dnacode._model.constraints import Constraints
from dnacode._runtime.work import MILLISECOND
from dnacode.code import Recipe

#: The work of an ordinary task. It is long beside the cost of sending one to a worker.
WORK = 125 * MILLISECOND


class FoundCode(NamedTuple):
    """A code that a task has found."""

    size: int
    recipe: Recipe
    #: The order of the group under which it was found, if any.
    group_order: int = 0

    @property
    def is_proved_optimal(self) -> bool:
        return self.recipe.get("optimal") is True


class OutOfTimeError(Exception):
    """The task passed its deadline."""


class Deadline:
    """A time by which to stop. Tasks on threads share one with the runner, which may bring it forward.

    It is sent to another machine as the seconds that are left, so the two clocks need not agree.
    """

    def __init__(self, seconds: float = math.inf) -> None:
        self._at = time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return self._at - time.monotonic()

    @property
    def has_passed(self) -> bool:
        return self.seconds_left < 0

    def expire(self) -> None:
        self._at = -math.inf

    def __reduce__(self) -> tuple[Any, ...]:
        return Deadline, (self.seconds_left,)


@dataclasses.dataclass(frozen=True)
class Task:
    method: str
    claims: Constraints
    seed: int
    work: int
    #: The best size so far by any method.
    best_size: int
    #: The best size so far by methods of this one's kind.
    size_to_beat: int
    #: The code to start from, for a method that varies one.
    parent: FoundCode | None = None
    deadline: Deadline = dataclasses.field(default_factory=Deadline, compare=False)

    @functools.cached_property
    def random(self) -> random.Random:
        return random.Random(self.seed)

    def next_seed(self) -> int:
        return self.random.getrandbits(64)

    def check_time(self, _fraction: float = 0) -> None:
        """Stop the task if its time is up. This serves as the callback for progress in the extensions."""
        if self.deadline.has_passed:
            raise OutOfTimeError
