"""Runs jobs on threads, or at once if there is one worker. The compiled code releases the GIL."""

from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from dnacode._runtime import signals

_Result = TypeVar("_Result")
Job = Future
_SECONDS_BETWEEN_LOOKS = 0.1


class Workers:
    """Use it in a ``with`` block, at whose end any jobs that are left are stopped."""

    def __init__(self, count: int) -> None:
        self._pool = ThreadPoolExecutor(count) if count > 1 else None
        self._is_stopped = False
        #: So many jobs of one kind keep the workers busy.
        self.jobs_ahead = 2 * count if count > 1 else 0

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_exception: object) -> None:
        self._is_stopped = True
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)

    def raise_if_stopped(self, _fraction: float = 0) -> None:
        """For a long job to call now and then."""
        if self._is_stopped:
            raise CancelledError

    def start(self, function: Callable[..., _Result], *arguments: Any) -> Job[_Result]:
        if self._pool is None:
            done = Job[_Result]()
            done.set_result(function(*arguments))
            return done
        with signals.held_back():
            return self._pool.submit(function, *arguments)

    def result(self, job: Job[_Result]) -> _Result:
        while self._pool is not None:
            with signals.held_back():
                if wait([job], timeout=_SECONDS_BETWEEN_LOOKS).done:
                    return job.result()
        return job.result()
