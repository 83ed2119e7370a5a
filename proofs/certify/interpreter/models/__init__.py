"""The table of models: every builtin, method and library function that a user's code may call.

`entry` says what a row of the table holds, and `kinds` which arguments each word of a signature stands for.
`gate` and `library` send the user's calls through the table, and the other files hold its rows. The list in
docs/models.md and a test against CPython are made from them.
"""

from . import arrays, constants, mathematics, messages, methods, reflection, sequences, summaries

TABLE = tuple(
    entry
    for part in (mathematics, sequences, methods, arrays, reflection, messages, summaries, constants)
    for entry in part.ENTRIES
)
