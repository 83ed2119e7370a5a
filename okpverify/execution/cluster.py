"""Running tasks on a Dask cluster.

A Dask worker runs tasks on threads, where z3, Hypothesis and signal timers are not safe. So each thread
hands its task to a process of our own pool, and Dask carries only bytes.
"""

import asyncio
import logging
import time
import uuid
import warnings
from collections.abc import Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from threading import Lock
from typing import Any

from okpverify.execution.fingerprint import code_version
from okpverify.execution.pool import Pool, WorkerLostError
from okpverify.execution.processes import Dispatcher
from okpverify.model.errors import InputError

CONNECT_SECONDS = 10.0
WORKERLESS_SECONDS = 60.0

_pools: dict[str, Pool] = {}
"""The pool of processes that this Dask worker keeps for each client's session."""
_pools_lock = Lock()


@contextmanager
def open_cluster(address: str) -> Iterator[Dispatcher]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install the extra, as in pip install '.[cluster]'"
        ) from None
    if not address.strip():
        raise InputError("--scheduler needs an address such as tcp://127.0.0.1:8786")
    with _quiet_dask():
        try:
            with ThreadPoolExecutor(1) as thread:  # The caller, a notebook say, may be running an event loop.
                thread.submit(asyncio.run, asyncio.wait_for(_greet(address), CONNECT_SECONDS)).result()
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # Dask has no error class for a bad address or another kind of server.
            cause = f"no answer in {CONNECT_SECONDS:g} s" if isinstance(error, OSError) else error
            raise InputError(f"cannot reach a Dask scheduler at {address}: {cause}") from None
        session = _Session(client, address)
        try:
            yield Dispatcher(session.submit, session.collect, session.watch)
        finally:
            session.close()


async def _greet(address: str) -> None:
    """Checks that a scheduler answers there, since a Client would wait for ever on a silent server."""
    from distributed import Security, rpc

    async with rpc(address, connection_args=Security().get_connection_args("client")) as server:
        if (await server.identity())["type"] != "Scheduler":
            raise ValueError("that is the address of a worker")


class _Session:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._futures = client.get_executor(pure=False)
        self._name, self._version = uuid.uuid4().hex, code_version()
        self._last_staffed = time.monotonic()

    def submit(self, calls: list[tuple[bytes, Hashable]]) -> list[Future[bytes]]:
        with self._explained():
            return [
                self._futures.submit(_perform_on_worker, self._name, self._version, call) for call, _ in calls
            ]

    def collect(self, future: Future[bytes]) -> bytes:
        with self._explained():
            return future.result()

    def watch(self) -> None:
        with self._explained():
            if self._client.status != "running":
                raise ConnectionError
            if self._client.nthreads():
                self._last_staffed = time.monotonic()
        if time.monotonic() - self._last_staffed > WORKERLESS_SECONDS:
            raise WorkerLostError(
                f"the Dask scheduler has had no worker for {WORKERLESS_SECONDS:g} s; "
                f"start one with: dask worker {self._address}"
            )

    def close(self) -> None:
        # The cluster may be gone by now, and that must not hide the error that says so.
        with suppress(Exception):
            self._futures.shutdown(wait=False)
            if self._client.status == "running":
                self._client.run(_close_on_worker, self._name, callback_timeout=CONNECT_SECONDS)
        with suppress(Exception):
            self._client.close(timeout=2)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Turns a failure of the cluster into a one-line error. A task's own errors come back as bytes."""
        from distributed import KilledWorker

        try:
            yield
        except InputError:
            raise
        except KilledWorker:
            raise WorkerLostError("Dask workers kept dying on the same task; see their logs") from None
        except Exception as error:
            if isinstance(error, ImportError) or "deserializ" in str(error):
                raise InputError("install okpverify on the Dask scheduler and on every worker") from None
            raise WorkerLostError(
                f"lost the Dask cluster at {self._address} ({type(error).__name__}); see its logs"
            ) from None


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Silences Dask, which logs a traceback for every failure that we report in one line."""
    loggers = [
        logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado.application")
    ]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _perform_on_worker(session: str, version: str, call: bytes) -> bytes:
    with _pools_lock:
        if session not in _pools:
            if code_version() != version:
                raise InputError("a Dask worker has other okpverify code than this; install the same on all")
            _pools[session] = Pool()
    return _pools[session].perform(call)


def _close_on_worker(session: str) -> None:
    # The closed pool stays listed, so that it refuses the session's tasks that are still on their way.
    with _pools_lock:
        if session not in _pools:
            _pools[session] = Pool()
        _pools[session].close()
