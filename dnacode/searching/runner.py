"""Runs a planner's tasks on an executor, and keeps what they have found however the run ends."""

import contextlib
import dataclasses
import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from typing import Any

from dnacode._model.constraints import integer
from dnacode._runtime import signals
from dnacode._runtime.kernels import core_count
from dnacode.errors import DnacodeError, ParameterError, ParameterTypeError

from .methods import TaskResult, run_task
from .planner import Planner
from .tasks import Deadline, FoundCode, OutOfTimeError, Task

MAX_THREADS = 4096
_SECONDS_BETWEEN_LOOKS = 0.1
#: How long to wait for an executor that may be gone, when there is nothing left to ask of it.
SECONDS_TO_LET_GO = 1


class WorkersFailed(DnacodeError):
    """The search cannot go on. The message says what happened, in one line."""


@contextlib.contextmanager
def executor_for(executor: Executor | None, workers: int | None) -> Iterator[Executor]:
    """The user's executor, or threads: the extensions release the GIL."""
    if executor is None:
        count = core_count() if workers is None else integer("workers", workers, 1, MAX_THREADS)
        threads = ThreadPoolExecutor(count)
        try:
            yield threads
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
        return
    if workers is not None:
        raise ParameterError("give workers or an executor, not both")
    if not isinstance(executor, Executor):
        hint = " (for a Dask client, pass client.get_executor())" if hasattr(executor, "get_executor") else ""
        raise ParameterTypeError(
            f"executor must be a concurrent.futures.Executor{hint}, got {executor!r:.60}"
        )
    yield executor


def _asyncio_cancellation() -> type[BaseException]:
    """Dask may raise this, and it is no ``Exception``. asyncio is slow to load, so it is loaded late."""
    import asyncio

    return asyncio.CancelledError


def call_with_time_limit(function: Callable[[], object], seconds: float) -> None:
    """Call something that may hang or fail if its scheduler is gone, and wait for it only so long."""

    def call() -> None:
        try:
            function()
        except (Exception, _asyncio_cancellation()):
            return

    thread = threading.Thread(target=call, daemon=True)
    thread.start()
    thread.join(seconds)


class _Shipment:
    """Unpickling one runs its task.

    A worker is asked only to unpickle some bytes. So a scheduler need not have dnacode, and a worker that
    lacks it fails the task with a plain ImportError, where it would otherwise leave the task waiting.
    """

    def __init__(self, task: Task) -> None:
        self._task = task

    def __reduce__(self) -> tuple[Any, ...]:
        return run_task, (self._task,)


def _explained(error: BaseException) -> WorkersFailed:
    name = type(error).__name__
    detail = " ".join(str(error).split())[:200]
    if isinstance(error, (CancelledError, _asyncio_cancellation())) or name in ("ClosedClientError",):
        return WorkersFailed("the scheduler went away, or cancelled the tasks")
    if isinstance(error, ImportError):
        return WorkersFailed(f"a worker cannot import dnacode ({detail}); install it on every machine")
    if name == "KilledWorker":  # Dask's class, which is an optional import
        return WorkersFailed("a task kept killing its worker, perhaps by taking too much memory")
    if isinstance(error, MemoryError):
        return WorkersFailed("a task ran out of memory")
    return WorkersFailed(f"a task failed ({name}: {detail})")


@contextlib.contextmanager
def _explaining_failures() -> Iterator[None]:
    try:
        yield
    except (Exception, _asyncio_cancellation()) as error:
        raise _explained(error) from error


class Runner:
    """Results are taken in by the planner in the order of their tasks, whichever finishes first."""

    def __init__(self, planner: Planner, executor: Executor, seconds: float) -> None:
        self.planner, self._executor, self._deadline = planner, executor, Deadline(seconds)
        self.is_on_threads = isinstance(executor, ThreadPoolExecutor)
        self._running: deque[Future[TaskResult]] = deque()
        self._submitted_work = planner.absorbed_work
        #: Whether the executor has finished any task.
        self.has_heard_back = False
        #: Whether the time limit ended the run.
        self.ran_out_of_time = False
        self._out_of_turn: list[FoundCode] = []

    @property
    def best(self) -> FoundCode | None:
        """After a run that was cut short, this may be a result whose turn had not yet come."""
        found = [] if self.planner.best is None else [self.planner.best]
        return max(found + self._out_of_turn, key=lambda each: each.size, default=None)

    def _do_first_task(self) -> None:
        """It is quick, and is done here and with no deadline, so that there is always a code to return."""
        self.planner.plan()
        task = self.planner.pending[0]
        self._submitted_work += task.work
        result = run_task(task)
        assert not isinstance(result, OutOfTimeError)
        self.planner.absorb(result)

    def _submit(self, work: float) -> None:
        self.planner.plan()
        for planned in self.planner.pending[len(self._running) :]:
            if self._submitted_work >= work:
                return
            task = dataclasses.replace(planned, deadline=self._deadline)
            with _explaining_failures():
                if self.is_on_threads:
                    future = self._executor.submit(run_task, task)
                else:
                    future = self._executor.submit(pickle.loads, pickle.dumps(_Shipment(task)))
            self._running.append(future)
            self._submitted_work += task.work

    def _take_next_result(self) -> None:
        future = self._running[0]
        wait([future], timeout=_SECONDS_BETWEEN_LOOKS)
        if not future.done():
            return
        self._running.popleft()
        with _explaining_failures():
            result = future.result()
        self.has_heard_back = True
        if isinstance(result, OutOfTimeError):
            self._deadline.expire()
        else:
            self.planner.absorb(result)

    def _keep_results_out_of_turn(self) -> None:
        for future in self._running:
            if future.done() and not future.cancelled() and future.exception() is None:
                self.has_heard_back = True
                if isinstance(result := future.result(), FoundCode) and result.size:
                    self._out_of_turn.append(result)

    def _cancel_the_rest(self) -> None:
        for future in self._running:
            future.cancel()

    def _is_done(self, work: float, upper: int) -> bool:
        best = self.planner.best
        is_optimal = best is not None and (best.size >= upper or best.is_proved_optimal)
        return is_optimal or self.planner.absorbed_work >= work

    def run(self, work: float, upper: int, watch: Callable[[], None]) -> None:
        """Go on until ``work`` in all is done, the time is up, or a code is known to be optimal.

        ``watch`` is called after each result, and ten times a second.
        """
        try:
            if not self.planner.absorbed and not self._is_done(work, upper):
                self._do_first_task()
                watch()
            while not self._is_done(work, upper):
                if self._deadline.has_passed:
                    self.ran_out_of_time = True
                    break
                with signals.held_back():
                    self._submit(work)
                    self._take_next_result()
                watch()
        finally:
            if not self._is_done(work, upper):
                self._keep_results_out_of_turn()
            self._deadline.expire()
            call_with_time_limit(self._cancel_the_rest, SECONDS_TO_LET_GO)


def run(
    planner: Planner, executor: Executor, work: float, seconds: float, upper: int, watch: Callable[[], None]
) -> None:
    """``Runner.run``, for a caller that needs only the planner's best code."""
    Runner(planner, executor, seconds).run(work, upper, watch)


def run_in_steps(planner: Planner) -> Iterator[FoundCode | None]:
    """The same search on this thread, without end. It yields the best code after each task."""
    while True:
        planner.plan()
        result = run_task(planner.pending[0])
        assert not isinstance(result, OutOfTimeError)
        planner.absorb(result)
        yield planner.best
