"""Choosing where tasks run."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from okpverify.execution.executor import Executor, Serial
from okpverify.model.errors import InputError


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def open_executor(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """Opens an executor, and stops its tasks on leaving. `jobs` defaults to the cores; 1 runs them here."""
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    if scheduler is not None:
        from okpverify.execution.cluster import open_cluster

        with open_cluster(scheduler) as cluster:
            yield cluster
    elif (jobs := jobs or core_count()) == 1:
        yield Serial()
    else:
        from okpverify.execution.processes import open_processes

        with open_processes(jobs) as processes:
            yield processes
