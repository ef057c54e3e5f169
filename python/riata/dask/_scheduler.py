"""Keeps results where Dask made them, and stops work that is no longer wanted."""

import sys
from collections.abc import Callable, Sequence
from typing import Any, Self

import dask.threaded
from dask.base import compute, get_scheduler

from .._bridge import Reply, call_while


class Scheduler:
    """The current one, for the length of a fit. Leaving it cancels and releases all that it holds.

    What it holds is a future if there is a client, and otherwise the result itself.
    """

    def __init__(self) -> None:
        self._get: Any = get_scheduler() or dask.threaded.get
        owner = getattr(self._get, "__self__", None)
        self._client: Any = owner if hasattr(owner, "gather") else None
        self._held: list[Any] = []
        self._last: list[Any] = []
        self.stop = Stop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop.is_set = True
        self.release(self._held + self._last)

    def hold(self, tasks: Sequence[Any], spread: bool = False) -> list[Any]:
        """Compute delayed tasks and keep their results: with `spread`, evenly over the workers."""
        if not self._client:
            return list(compute(*tasks))
        slots = sorted(self._client.nthreads().items()) if spread else []
        workers = [address for address, threads in slots for _ in range(threads)]
        if workers:
            places = (workers[k * len(workers) // len(tasks)] for k in range(len(tasks)))
            futures = [
                self._client.compute(task, workers=[place], allow_other_workers=True)
                for task, place in zip(tasks, places, strict=True)
            ]
        else:
            futures = list(self._client.compute(list(tasks)))
        self._held += futures
        return futures

    def release(self, held: Sequence[Any]) -> None:
        """Let results go. A cluster can still make them again for those that depend on them."""
        for future in held if self._client else ():
            future.release()

    def run(self, graph: dict[Any, Any], keys: list[Any], large: bool = False) -> list[Any]:
        """Return results of a plain graph, whose tasks may take what is held."""
        if not self._client:
            return list(self._get(graph, keys))
        # A client spaces out its messages, so a release just before a graph would delay that.
        before, self._last = self._last, self._client.get(graph, keys, sync=False)
        self.release(before)
        # Results go by way of the scheduler, since a remote cluster's workers may be out of reach.
        is_local = type(self._client.cluster).__name__ == "LocalCluster"
        results = list(self._client.gather(self._last, direct=(large and is_local) or None))
        if large:
            self.release(self._last)
        return results


class Stop:
    """Tells the tasks on this process's threads that their fit is over."""

    is_set = False


def call_in_task(operation: str, stop: Stop | None = None, /, **request: Any) -> Reply:
    """Run an operation, and give it up if its task is cancelled, which Dask would let run on."""
    check_worker = _worker_check()

    def check() -> None:
        if stop and stop.is_set:
            raise RuntimeError("the fit was stopped")
        check_worker()

    return call_while(operation, check, **request)


def _worker_check() -> Callable[[], None]:
    """Return a function that raises if a cluster's worker no longer wants the current task."""
    distributed: Any = sys.modules.get("distributed")
    try:
        worker = distributed.get_worker()
        task = worker.state.tasks[worker.get_current_task()]
    except (AttributeError, KeyError, ValueError):
        return lambda: None

    def check() -> None:
        if task.state == "cancelled":
            raise distributed.Reschedule  # not a failure, since the task may be wanted again

    return check
