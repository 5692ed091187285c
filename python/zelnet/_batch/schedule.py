"""Working through a batch in order: here in blocks, or on an executor in chunks."""

import math
from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from zelnet._batch.block import Job, Report, solve_block, solve_chunk
from zelnet._batch.columns import Columns, block_of
from zelnet._batch.outcome import Failures, Outputs
from zelnet._errors import ZelnetError
from zelnet._solve import validate

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

# Bounds the memory for copies of columns, and the time between two looks for Ctrl-C.
BLOCK = 1 << 17
_FEWEST_CHUNKS = 64
_LARGEST_QUICK_CHUNK = 1 << 16
_LARGEST_SLOW_CHUNK = 512
_CHUNKS_IN_FLIGHT = 1024
_CASES_IN_FLIGHT = 1 << 22
_POLL_SECONDS = 0.1

Parts = Generator[list[Failures], None, None]


@dataclass(frozen=True)
class Schedule:
    """Each way of running fills `outputs` piece by piece, and yields the failures of each piece."""

    job: Job
    columns: Columns
    shape: tuple[int, ...]
    outputs: Outputs
    report: Report | None

    @property
    def count(self) -> int:
        return len(self.outputs.q_ult)

    def here(self) -> Parts:
        for start in range(0, self.count, BLOCK):
            stop = min(start + BLOCK, self.count)
            block = block_of(self.columns, self.shape, start, stop)
            failures = solve_block(self.job, block, self.outputs.part(start, stop), self._reporter(start))
            yield [part.shifted(start) for part in failures]

    def _reporter(self, start: int) -> Callable[[int], object] | None:
        report = self.report
        return None if report is None else lambda done: report(start + done)

    def on(self, executor: "Executor", chunk_size: int | None) -> Parts:
        size = chunk_size or self._chunk_size()
        window = min(_CHUNKS_IN_FLIGHT, max(2, _CASES_IN_FLIGHT // size))
        sent: deque[tuple[int, Future[Any]]] = deque()
        try:
            for start in range(0, self.count, size):
                stop = min(start + size, self.count)
                chunk = block_of(self.columns, self.shape, start, stop)
                sent.append((start, executor.submit(solve_chunk, self.job, chunk, stop - start)))
                if len(sent) == window:
                    yield self._collect(sent)
            while sent:
                yield self._collect(sent)
        finally:
            for _, future in sent:
                future.cancel()

    def _collect(self, sent: "deque[tuple[int, Future[Any]]]") -> list[Failures]:
        from concurrent.futures import wait

        start, future = sent[0]
        # An endless wait cannot be interrupted on every platform.
        while not future.done():
            wait([future], timeout=_POLL_SECONDS)
        sent.popleft()
        outputs, failures = future.result()
        stop = start + len(outputs.q_ult)
        self.outputs.put(slice(start, stop), outputs)
        if self.report:
            self.report(stop)
        return [part.shifted(start) for part in failures]

    def _chunk_size(self) -> int:
        largest = _LARGEST_QUICK_CHUNK if self.count and self._is_quick() else _LARGEST_SLOW_CHUNK
        return max(1, min(largest, math.ceil(self.count / _FEWEST_CHUNKS)))

    def _is_quick(self) -> bool:
        """Judged by the first case."""
        method = self.job.method
        first = {name: values.item(0) for name, values in self.columns.items()}
        try:
            kernel = method.kernel(validate(method, self.job.constants | first))
        except ZelnetError:
            return False
        return not kernel.marches() if kernel else self.job.has_bulk_path
