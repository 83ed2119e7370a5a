"""The table of models: every builtin, method and library function that a user's code may call.

`entry` says what a row of the table holds, and `kinds` which arguments each word of a signature stands for.
`gate` and `library` send the user's calls through the table, and the other files hold its rows. The list in
docs/models.md and a test against CPython are made from them.
"""

from . import (
    accumulations,
    arrays,
    choices,
    clocks,
    constants,
    containers,
    grids,
    iterators,
    joins,
    loggers,
    mathematics,
    messages,
    methods,
    operators,
    orders,
    outputs,
    rankings,
    records,
    reflection,
    scans,
    sequences,
    solvers,
    summaries,
    traces,
)

_PARTS = (
    traces,
    containers,
    iterators,
    mathematics,
    sequences,
    methods,
    arrays,
    reflection,
    messages,
    rankings,
    summaries,
    solvers,
    constants,
    orders,
    operators,
    records,
    grids,
    choices,
    joins,
    accumulations,
    scans,
    loggers,
    outputs,
    clocks,
)
"""Where several entries accept a call, the first one answers it."""
TABLE = tuple(entry for part in _PARTS for entry in part.ENTRIES)
