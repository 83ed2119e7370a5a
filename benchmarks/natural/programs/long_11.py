"""Admission of whole jobs to the quarterly allocation of the cluster.

Committee rule: first come, first served until 52% of the hours are committed;
after that only jobs that score at least 4 per unit of allocation. Scores per
unit run from 1 to 16 and no job may ask for more than 5% of the quarter.
"""

import logging
from collections import namedtuple

LOG = logging.getLogger("alloc.admission")

OPEN_SHARE = 0.52
PRIORITY_SCORE = 4.0

Entry = namedtuple("Entry", "seq value size committed_before admitted rule")


class AdmissionError(RuntimeError):
    """Base class, caught by the portal."""


class MalformedJob(AdmissionError):
    pass


def _judge(value, size, committed, capacity):
    if committed + size > capacity:
        return False, "4.1 does not fit"
    if committed < OPEN_SHARE * capacity:
        return True, "4.2 open phase"
    if value >= PRIORITY_SCORE * size:
        return True, "4.3 priority"
    return False, "4.3 below priority score"


def admit_jobs(jobs, capacity=1.0, audit=None):
    """Indices of the admitted (value, size) jobs. Pass a list as `audit` for the minutes."""
    trail = [] if audit is None else audit
    admitted = []
    committed = 0.0
    for seq, (value, size) in enumerate(jobs):
        if size <= 0:
            raise MalformedJob("job %d asks for %r hours" % (seq, size))
        ok, rule = _judge(value, size, committed, capacity)
        trail.append(Entry(seq, value, size, committed, ok, rule))
        if ok:
            committed += size
            admitted.append(seq)
        else:
            LOG.debug("job %d declined under %s", seq, rule)
    LOG.info("%d jobs admitted, %.1f%% committed", len(admitted), 100 * committed / capacity)
    return admitted


def best_possible(jobs, capacity=1.0):
    """LP upper bound on the total score, for the annual review."""
    total = 0.0
    for value, size in sorted(jobs, key=lambda j: j[0] / j[1], reverse=True):
        part = min(size, capacity)
        total += value * part / size
        capacity -= part
        if capacity <= 0:
            break
    return total
