"""The headline theorems in Coq. `theories/statements.v` states them; see docs/coq.md."""

from . import axioms as axioms
from . import compiler as compiler
from . import coverage as coverage
from . import project as project
from . import records as records
