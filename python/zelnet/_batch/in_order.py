"""Working through the footings of a schedule on several processes, with the results in their order."""

import math
import os
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Self, TypeVar

from zelnet._batch.executors import as_executor, is_dead_worker
from zelnet._batch.many import cores
from zelnet._errors import PluginError
from zelnet._registry import methods, registry, settlement_methods, standards
from zelnet._standards import BUILT_IN

_Item = TypeVar("_Item")
_Found = TypeVar("_Found")
_Work = Callable[[Sequence[Any]], list[Any]]

# In seconds. Work starts in this process, and moves to others only if enough remains to pay for their start.
_TRIAL, _IMPORTS, _CHUNK_SECONDS, _GRACE = 0.01, 2.0, 0.02, 0.8
_WORTH_STARTING = {"fork": 0.1, "spawn": 4.0}
# For the user's executor. Together they bound the results that wait in memory.
_MOST_IN_A_CHUNK, _MOST_CHUNKS = 16, 128
# In a forked worker, the task and the items that its parent had in hand.
_inherited: list[Any] = []


@dataclass(frozen=True)
class _Task:
    """Takes along the plugins that the work may need, which a worker may not have registered."""

    function: Callable[[Any], Any]
    plugins: tuple[dict[str, Any], ...]

    def __call__(self, items: Sequence[Any]) -> list[Any]:
        registry.discover()
        known: tuple[dict[str, Any], ...] = (registry.by_name, registry.settlement, registry.standards)
        for table, plugins in zip(known, self.plugins, strict=True):
            table.update(plugins)
        return [self.function(item) for item in items]


class Workers:
    """The user's executor, or else up to `processes` of zelnet's own, which last until `close`.

    With `processes` None there is one for each core, unless a plugin is not thread-safe: it may share a
    file or a licence between its calls.
    """

    def __init__(self, method: str, executor: Any = None, processes: int | None = 1) -> None:
        bearing = {name: each for name, each in methods().items() if name == method}
        own = [
            {name: each for name, each in table.items() if not type(each).__module__.startswith("zelnet.")}
            for table in (bearing, settlement_methods())
        ]
        is_safe = all(each.thread_safe for table in own for each in table.values())
        self._plugins: tuple[dict[str, Any], ...] = (
            *own,
            {name: each for name, each in standards().items() if name not in BUILT_IN},
        )
        self._executor = as_executor(executor)
        self._processes = processes or (cores() if is_safe else 1)
        self._pool: Any = None

    @classmethod
    def of(cls, executor: Any, method: str) -> "Workers":
        return executor if isinstance(executor, Workers) else cls(method, executor)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.close()

    def map(self, function: Callable[[_Item], _Found], items: Sequence[_Item]) -> Iterator[_Found]:
        task = _Task(function, self._plugins)
        if self._executor is not None:
            size = min(math.ceil(len(items) / _MOST_CHUNKS) or 1, _MOST_IN_A_CHUNK)
            yield from _in_chunks(self._executor, task, items, size, _MOST_CHUNKS)
            return
        may_move, start = self._processes > 1, 0.0
        for done, item in enumerate(items, 1):
            began = time.perf_counter()
            yield function(item)
            # The first item also pays for the imports, so it is a guide only if it is very slow.
            start = start or (began if time.perf_counter() - began > _IMPORTS else time.perf_counter())
            if may_move and (taken := time.perf_counter() - start) > _TRIAL:
                each, left = taken / max(done - 1, 1), len(items) - done
                pays = left > 1 and each * left > (0 if self._pool else _WORTH_STARTING[_start_method()])
                if pays and (may_move := _pickles(task)):
                    yield from self._on_processes(task, items[done:], each)
                    return

    def _on_processes(self, task: _Work, items: Sequence[Any], seconds: float) -> Iterator[Any]:
        if self._pool is None:
            method = _start_method()
            inherited = (task, items) if method == "fork" else ()
            self._pool = _Pool(min(self._processes, len(items)), method, inherited)
            if inherited:
                # To send a footing's loads takes about as long as to check them, so only its place is sent.
                task, items = _on_inherited, range(len(items))
        size = max(min(round(_CHUNK_SECONDS / seconds), len(items) // (4 * self._processes)), 1)
        return _in_chunks(self._pool.executor, task, items, size, 4 * self._processes)


def _on_inherited(places: Sequence[int]) -> list[Any]:
    task, items = _inherited
    return [task.function(items[place]) for place in places]


def _in_chunks(executor: Any, task: _Work, items: Sequence[Any], size: int, most: int) -> Iterator[Any]:
    futures = (executor.submit(task, items[start : start + size]) for start in range(0, len(items), size))
    pending: deque[Any] = deque()
    try:
        pending.extend(islice(futures, most))
        while pending:
            results = pending[0].result()
            pending.popleft()
            pending.extend(islice(futures, 1))
            yield from results
    except Exception as error:
        if is_dead_worker(error):
            raise PluginError("A worker's process ended; to find the footing, work on one process") from error
        raise
    finally:
        for future in pending:
            future.cancel()


def _pickles(task: _Task) -> bool:
    try:
        pickle.dumps(task)
    except Exception:  # A plugin may hold anything, and fail in any way.
        return False
    return True


def _start_method() -> str:
    """A fork starts at once, but is safe only on Linux and with no other thread."""
    return "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"


class _Pool:
    def __init__(self, processes: int, start_method: str, inherited: Sequence[Any]) -> None:
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        self._others = set(multiprocessing.active_children())
        context = multiprocessing.get_context(start_method)
        # Windows waits on at most 61 processes.
        self.executor = ProcessPoolExecutor(min(processes, 61), context, _serve_parent, (inherited,))

    def close(self) -> None:
        """After Ctrl-C or an error, a worker may be deep in a slow footing that nobody wants."""
        import multiprocessing

        workers = set(multiprocessing.active_children()) - self._others
        # Ending a worker while it sends a result would hang the pool, so quick chunks get time to finish.
        deadline = threading.Timer(_GRACE, _kill, [workers])
        deadline.start()
        self.executor.shutdown(cancel_futures=True)
        deadline.cancel()
        deadline.join()


def _kill(workers: Iterable[Any]) -> None:
    for worker in workers:
        worker.kill()


def _serve_parent(inherited: Sequence[Any]) -> None:
    """A worker leaves Ctrl-C to the parent, and does not outlive it."""
    import multiprocessing

    def end_with(parent: Any) -> None:
        parent.join()
        os._exit(1)

    _inherited[:] = inherited
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with, args=(multiprocessing.parent_process(),), daemon=True).start()
