"""The headline theorems in Coq. `theories/statements.v` states them; see docs/coq.md."""

from . import checking as checking
from . import compiling as compiling
from . import coverage as coverage
from . import project as project
from . import records as records
