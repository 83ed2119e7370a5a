"""Which waiting call a free worker takes next."""

import threading
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable
from concurrent.futures import Future


class Queue:
    """A queue in which a worker keeps to one kind of call, since those share imports and lemmas.

    Once its own have run out, it helps with another kind from the far end, and so repeats the least of them.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: dict[Hashable, deque[tuple[bytes, Future[bytes]]]] = defaultdict(deque)
        self._kinds: dict[int, Hashable] = {}
        """The kind of call that each thread took last."""
        self._helping: set[int] = set()

    def put(self, call: bytes, kind: Hashable) -> Future[bytes]:
        future: Future[bytes] = Future()
        with self._lock:
            self._waiting[kind].append((call, future))
        return future

    def perform_one(self, perform: Callable[[bytes], bytes]) -> None:
        """Takes one waiting call and performs it. Call this once for each `put`."""
        call, future = self._take()
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(perform(call))
            except BaseException as error:
                future.set_exception(error)

    def _take(self) -> tuple[bytes, Future[bytes]]:
        thread = threading.get_ident()
        with self._lock:
            kinds = [kind for kind, calls in self._waiting.items() if calls]
            if thread not in self._kinds or self._kinds[thread] not in kinds:
                self._helping |= {thread} & self._kinds.keys()
                self._kinds[thread] = min(kinds, key=Counter(self._kinds.values()).__getitem__)
            calls = self._waiting[self._kinds[thread]]
            return calls.pop() if thread in self._helping else calls.popleft()
