"""Which waiting call a free worker takes next."""

import itertools
import threading
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable
from concurrent.futures import Future


class Queue:
    """A worker keeps to one kind of call while it can, since those share imports and lemmas.

    Calls of no kind go, in their turn, to whichever worker is furthest ahead, which evens out the work.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: dict[Hashable, deque[tuple[int, bytes, Future[bytes]]]] = defaultdict(deque)
        self._turns = itertools.count()
        self._kinds: dict[int, Hashable] = {}
        """By thread, the kind that it took last."""

    def put(self, call: bytes, kind: Hashable) -> Future[bytes]:
        future: Future[bytes] = Future()
        with self._lock:
            self._waiting[kind].append((next(self._turns), call, future))
        return future

    def perform_one(self, perform: Callable[[bytes], bytes]) -> None:
        """Call it once for each `put`."""
        _, call, future = self._take()
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(perform(call))
            except BaseException as error:
                future.set_exception(error)

    def _take(self) -> tuple[int, bytes, Future[bytes]]:
        thread = threading.get_ident()
        with self._lock:
            if thread not in self._kinds or not (self._waiting[self._kinds[thread]] or self._waiting[None]):
                kinds = [kind for kind, calls in self._waiting.items() if calls and kind is not None]
                self._kinds[thread] = min(kinds, key=Counter(self._kinds.values()).__getitem__, default=None)
            lines = [self._waiting[kind] for kind in (self._kinds[thread], None) if self._waiting[kind]]
            return min(lines, key=lambda calls: calls[0][0]).popleft()
