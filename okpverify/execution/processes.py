"""Running tasks in worker processes on this machine."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from queue import Empty, SimpleQueue

from okpverify.execution.backlog import Queue
from okpverify.execution.executor import Result, Task
from okpverify.execution.parcels import pack_call, unpack_outcome
from okpverify.execution.pool import Pool

_POLL_SECONDS = 0.5


@dataclass(frozen=True)
class Dispatcher:
    """An executor over anything that turns a packed call into a future outcome."""

    submit: Callable[[list[tuple[bytes, Hashable]]], list[Future[bytes]]]
    """Starts the calls, each of which comes with its task's kind."""
    collect: Callable[[Future[bytes]], bytes] = Future.result
    watch: Callable[[], None] = lambda: None
    """Is called while no call finishes, and raises if none ever will."""

    def run(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        finished: SimpleQueue[Future[bytes]] = SimpleQueue()
        calls = [(pack_call(function, task), getattr(task, "kind", None)) for task in tasks]
        pending = {future: index for index, future in enumerate(self.submit(calls))}
        for future in pending:
            future.add_done_callback(finished.put)

        def results() -> Iterator[tuple[int, Result]]:
            try:
                while pending:
                    try:
                        future = finished.get(timeout=_POLL_SECONDS)
                    except Empty:
                        self.watch()
                    else:
                        yield pending.pop(future), unpack_outcome(self.collect(future))
            finally:
                for future in pending:
                    future.cancel()

        return results()


@contextmanager
def open_processes(jobs: int) -> Iterator[Dispatcher]:
    pool, threads, queue = Pool(), ThreadPoolExecutor(jobs), Queue()

    def submit(calls: list[tuple[bytes, Hashable]]) -> list[Future[bytes]]:
        futures = [queue.put(call, kind) for call, kind in calls]
        for _ in futures:
            threads.submit(queue.perform_one, pool.perform)
        return futures

    try:
        yield Dispatcher(submit)
    finally:
        pool.close()
        threads.shutdown(cancel_futures=True)
