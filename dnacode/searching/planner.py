"""Decides each task from the results before it.

Task i is planned from the results of the first i - window(i) tasks and no others, whichever finish
first. So the search takes the same course on any number of workers, and window(i) of them can be busy.

The best codes so far are kept in a few pools, by the kind of method that found them. A method that varies
a code draws its parent from one pool. All the weights and limits here were chosen by trial, on the cells
of the catalogue.
"""

import dataclasses
import math
import random
from typing import Any, ClassVar

from dnacode._model.constraints import Constraints
from dnacode._model.metrics import Metric
from dnacode._runtime.work import MICROSECOND
from dnacode.code import Recipe

from . import exhaustive
from .methods import work_of_edit_scan, work_of_scan
from .tasks import WORK, FoundCode, Task

#: The methods of the first tasks.
OPENING = ("product", "lexicodes", "additive", "explore", "additive", "explore", "z4")
#: The pool into which each method's results go. All go into "best" too.
POOL_OF = {"additive": "cosets", "reslice": "cosets", "explore": "groups", "edit_explore": "groups"}
#: "hints" holds codes for other parameters of the same length, whose groups may serve here.
POOLS = ("best", "cosets", "groups", "hints")
POOL_SIZE = 12
#: Orbits are listed word by word, so they are tried only on codes up to this size.
MAX_ORBIT_WORDS = 150_000
#: Searching with free GC-content pays only for codes this small.
MAX_RELAXED_WORDS = 150
#: Below this size, additive codes seldom win.
_SMALL_CODE = 200
#: A kind of method gets the share of the best size that it has reached, to this power, or else the least.
_LAG_EXPONENT, _LEAST_WEIGHT = 6, 0.08
#: A parent's rank in its pool is a uniform number to this power, which favours the best.
_PARENT_EXPONENT = 2.5
#: Once so many tasks are planned, this share of the polishing tasks gets this many times the work.
_TASKS_BEFORE_LONG_POLISH, _SHARE_OF_LONG_POLISH, _LONG_POLISH = 30, 0.12, 6
#: A proof is tried as this task, and again at twice the number, with this share of the work so far.
_FIRST_PROOF, _SHARE_OF_PROOF = 8, 0.25
#: Under an edit metric a task gets this much work, or this much for each word of the best code, up to this.
_EDIT_WORK, _EDIT_WORK_PER_WORD, _MOST_EDIT_WORK = 2 * WORK, 100 * MICROSECOND, 32 * WORK
#: Of the tasks on a small edit-metric code under a good group, this share is long, as a long polish is.
_SHARE_OF_LONG_EDIT_TASKS = 0.4
#: A part of a lexicode can win only against a code of at least so many words.
_LARGE_EDIT_CODE = 2000
_FIRST_WINDOW, _TASKS_PER_WIDENING, _WIDEST_WINDOW = 2, 8, 256

#: A method, and the pool of its parent if it takes one.
_Option = tuple[str, str | None]


def window(number: int) -> int:
    """How many tasks may be under way when this one is planned."""
    return min(_FIRST_WINDOW + number // _TASKS_PER_WIDENING, _WIDEST_WINDOW)


@dataclasses.dataclass
class Planner:
    claims: Constraints
    seed: int
    #: The number of tasks planned.
    planned: int = 0
    #: The number of results taken in, and the work that their tasks were given.
    absorbed: int = 0
    absorbed_work: int = 0
    pending: list[Task] = dataclasses.field(default_factory=list)
    pools: dict[str, list[FoundCode]] = dataclasses.field(
        default_factory=lambda: {name: [] for name in POOLS}
    )
    best: FoundCode | None = None
    #: A subclass may give polishing more or less of the work.
    POLISH_FACTOR: ClassVar[float] = 1

    def _best_size_in(self, pool: str) -> int:
        return self.pools[pool][0].size if self.pools[pool] else 0

    def _promise_of(self, pool: str, best: int) -> float:
        """A kind of method gets less of the work the further it lags."""
        share_of_best = min(self._best_size_in(pool) / best, 1)
        return max(share_of_best**_LAG_EXPONENT, _LEAST_WEIGHT)

    def _weights(self) -> dict[_Option, float]:
        best = max(self._best_size_in("best"), 1)
        algebra, symmetry = self._promise_of("cosets", best), self._promise_of("groups", best)
        words_to_list = 2 * best if self.claims.rc else best
        weights: dict[_Option, float] = {
            ("additive", None): algebra if best < _SMALL_CODE else 3 * algebra,
            ("reslice", "cosets"): 0.3 * algebra,
        }
        if words_to_list <= MAX_ORBIT_WORDS:
            weights |= {
                ("explore", None): 4 * symmetry,
                ("explore", "groups"): 4 * symmetry,
                ("explore", "hints"): symmetry,
                ("polish", "groups"): self.POLISH_FACTOR * symmetry,
                ("polish", "cosets"): self.POLISH_FACTOR * 0.5 * algebra,
                ("polish", "best"): self.POLISH_FACTOR * 1.5,
            }
        if words_to_list <= MAX_RELAXED_WORDS:
            weights["relax", None] = 0.7
        weights["z4", None] = 0.005
        return weights

    def _choose(self, generator: random.Random) -> _Option:
        if self.planned < len(OPENING):
            return OPENING[self.planned], None
        usable = {
            (method, pool): weight
            for (method, pool), weight in self._weights().items()
            if pool is None or self._best_size_in(pool)
        }
        return generator.choices(list(usable), list(usable.values()))[0]

    def _long_task(self, seed: int) -> Task | None:
        """A slow lexicode or a proof, if one is due. Each waits until as much other work is done."""
        scan_work = work_of_scan(self.claims)
        if WORK < scan_work < math.inf and self.planned == max(scan_work // WORK, len(OPENING)):
            return Task("lexicodes", self.claims, seed, int(scan_work), 0, 0)

        is_turn_of_proof = self.planned >= _FIRST_PROOF and self.planned.bit_count() == 1
        best = self.best
        is_short = self.claims.n <= exhaustive.LONGEST
        if is_turn_of_proof and is_short and best is not None and best.size <= exhaustive.MAX_WORDS:
            work = round(_SHARE_OF_PROOF * self.planned * WORK)
            return Task("exhaustive", self.claims, seed, work, best.size, best.size, best)
        return None

    def _draw_parent(self, pool: str | None, generator: random.Random) -> FoundCode | None:
        if pool is None:
            return None
        return self.pools[pool][int(len(self.pools[pool]) * generator.random() ** _PARENT_EXPONENT)]

    def _work_of_due_edit_scan(self) -> int:
        """Whenever the tasks have doubled, a scan may have twice their work, until one has had enough."""
        needed, allowed = work_of_edit_scan(self.claims), 2 * self.planned * _EDIT_WORK
        is_due = self.planned.bit_count() == 1 and (self.planned == 1 or allowed // 2 < needed)
        could_win = allowed >= needed or self._best_size_in("best") >= _LARGE_EDIT_CODE
        return int(min(needed, allowed)) if is_due and could_win else 0

    def _next_edit_task(self, generator: random.Random) -> Task:
        """Large codes come from the lexicode and gain by polishing. Small ones come from groups."""
        seed, best = generator.getrandbits(64), self._best_size_in("best")
        if self.planned == 0:
            return Task("edit_start", self.claims, seed, WORK, 0, 0)
        if scan_work := self._work_of_due_edit_scan():
            return Task("edit_lexicode", self.claims, seed, scan_work, best, best)

        symmetry = self._promise_of("groups", max(best, 1))
        weights: dict[_Option, float] = {
            ("edit_explore", None): 3 * symmetry,
            ("edit_explore", "groups"): symmetry,
            ("edit_polish", "groups"): symmetry,
            ("edit_polish", "best"): 1.5,
        }
        usable = [
            (method, pool)
            for method, pool in weights
            if pool is None or 0 < self._best_size_in(pool) <= MAX_ORBIT_WORDS
        ]
        method, pool = generator.choices(usable, [weights[option] for option in usable])[0]
        work = min(max(_EDIT_WORK, _EDIT_WORK_PER_WORD * best), _MOST_EDIT_WORK)
        may_be_long = pool == "groups" and work == _EDIT_WORK and self.planned > _TASKS_BEFORE_LONG_POLISH
        if may_be_long and generator.random() < _SHARE_OF_LONG_EDIT_TASKS:
            work *= _LONG_POLISH
        return Task(method, self.claims, seed, work, best, best, self._draw_parent(pool, generator))

    def _next_task(self) -> Task:
        generator = random.Random(f"{self.seed} {self.planned}")
        if self.claims.metric != Metric.HAMMING:
            return self._next_edit_task(generator)
        if long_task := self._long_task(self.seed % 2**64):
            return long_task
        method, pool = self._choose(generator)
        parent = self._draw_parent(pool, generator)
        may_be_long = method == "polish" and self.planned > _TASKS_BEFORE_LONG_POLISH
        is_long = may_be_long and generator.random() < _SHARE_OF_LONG_POLISH
        work = _LONG_POLISH * WORK if is_long else WORK
        best = self._best_size_in("best")
        size_to_beat = self._best_size_in(POOL_OF.get(method, "best"))
        return Task(method, self.claims, generator.getrandbits(64), work, best, size_to_beat, parent)

    def plan(self) -> None:
        """Add to ``pending`` every task whose inputs are complete."""
        while self.planned - window(self.planned) < self.absorbed:
            self.pending.append(self._next_task())
            self.planned += 1

    def offer(self, found: FoundCode, pool: str | None = None) -> None:
        """Keep a code if it is among the best. A newer code displaces one of its size and group order."""
        if self.best is None or found.size > self.best.size or found.is_proved_optimal:
            self.best = found
        for name in {"best", pool or "best"}:
            others = [
                old
                for old in self.pools[name]
                if (old.size, old.group_order) != (found.size, found.group_order)
            ]
            self.pools[name] = sorted([found, *others], key=lambda each: -each.size)[:POOL_SIZE]

    def absorb(self, found: FoundCode | None) -> None:
        """Take in the result of the first pending task."""
        task = self.pending.pop(0)
        self.absorbed += 1
        self.absorbed_work += task.work
        if found is not None and found.size:
            self.offer(found, POOL_OF.get(task.method))

    def to_json(self) -> dict[str, Any]:
        tasks = [
            [task.method, task.seed, task.work, task.best_size, task.size_to_beat, task.parent]
            for task in self.pending
        ]
        return vars(self) | {"claims": self.claims.stated(), "pending": tasks}

    @classmethod
    def from_json(cls, state: dict[str, Any]) -> "Planner":
        claims = Constraints(**state["claims"])
        planner = cls(
            claims,
            seed=int(state["seed"]),
            planned=int(state["planned"]),
            absorbed=int(state["absorbed"]),
            absorbed_work=int(state["absorbed_work"]),
            pools={name: [_found(*fields) for fields in state["pools"][name]] for name in POOLS},
            best=_optional(state["best"]),
        )
        for method, seed, work, best, size_to_beat, parent in state["pending"]:
            task = Task(method, claims, int(seed), int(work), int(best), int(size_to_beat), _optional(parent))
            planner.pending.append(task)
        if len(planner.pending) != planner.planned - planner.absorbed:
            raise ValueError("its tasks do not add up")
        return planner


def _found(size: int, recipe: Recipe, order: int) -> FoundCode:
    return FoundCode(int(size), dict(recipe), int(order))


def _optional(fields: Any) -> FoundCode | None:
    return None if fields is None else _found(*fields)
