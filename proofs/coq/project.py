"""The Coq files: those that ship in theories/, and those that are generated on every run."""

import re
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from okpverify.algorithms import ipa, mix, pp_a, pp_b, pursuit, zcl
from okpverify.model.storage import write_atomically

from .coverage import THEOREMS
from .translation.program import Program
from .translation.source import NotCoveredError

THEORIES = Path(__file__).with_name("theories")
RULES = (zcl.FractionalZCL, pp_b.PPbRule, pp_a.PPaRule, ipa.IPARule, mix.MIXRule, pursuit.PursuitRule)
LOAD_PATH = ("-Q", ".", "OKP")
STATEMENTS, STEPS = "statements", "python.steps"

_STEPS = """(* Generated from okpverify/algorithms. Change the Python, not this file. *)
Require Export OKP.python.runtime.

{definitions}"""
# Nothing is imported, so no proof file can change what these names or this notation mean.
_CHECK = """(* Generated. The proof has the stated type, and rests on the axioms that are printed. *)
Require OKP.statements OKP.well_defined OKP.{module}.

Definition checked : OKP.statements.well_defined /\\ OKP.statements.{name} :=
  conj OKP.well_defined.proof OKP.{module}.proof.
Print Assumptions checked.
"""


class Project(NamedTuple):
    modules: dict[str, str]
    """The text of each file, by its dotted name."""
    refusals: list[str]
    """The Python that could not be translated."""

    def digest(self) -> str:
        return sha256(repr(sorted(self.modules.items())).encode()).hexdigest()[:16]

    def requirements(self, module: str) -> list[str]:
        lines = re.findall(r"^Require\b.*", self.modules.get(module, ""), re.MULTILINE)
        return re.findall(r"\bOKP\.([\w.]*\w)", " ".join(lines))

    def statement(self, claim: str) -> str:
        """Returns the claim's paragraph of the statements file."""
        paragraphs = self.modules[STATEMENTS].strip().split("\n\n")
        return "\n\n".join(text for text in paragraphs if f"Definition {coq_name(claim)} :=" in text)

    def definitions(self) -> str:
        """Returns the statements file up to its first theorem."""
        return self.modules[STATEMENTS].partition("\n(** ")[0].strip()

    def write(self, folder: Path) -> None:
        """Writes the files with a _CoqProject, so that Coq's own tools can build the folder."""
        for module, text in self.modules.items():
            write_atomically(folder / file_of(module), text, durable=False)
        lines = [" ".join(LOAD_PATH), *map(file_of, self.modules)]
        write_atomically(folder / "_CoqProject", "\n".join(lines) + "\n", durable=False)


def assemble() -> Project:
    modules = {
        ".".join(path.relative_to(THEORIES).with_suffix("").parts): path.read_text(encoding="utf-8")
        for path in sorted(THEORIES.rglob("*.v"))
    }
    modules[STEPS], refusals = _steps()
    for claim, theorem in THEOREMS.items():
        modules[check_of(claim)] = _CHECK.format(module=theorem.module, name=coq_name(claim))
    return Project(modules, refusals)


def _steps() -> tuple[str, list[str]]:
    """Translates the steps. A refused step costs the theorems about it, and a refused class costs all."""
    program, refusals = Program(), []
    try:
        for rule in RULES:
            try:
                program.rule(rule)
            except NotCoveredError as refusal:
                refusals.append(str(refusal))
                program.unknown_rule(rule)
        for constructor in (zcl.fractional_zcl, ipa.ipa_over_zcl):
            program.function(constructor)
    except NotCoveredError as refusal:
        refusals.append(str(refusal))
    return _STEPS.format(definitions=program.text()), list(dict.fromkeys(refusals))


def coq_name(claim: str) -> str:
    return claim.replace("-", "_")


def check_of(claim: str) -> str:
    return f"checks.{coq_name(claim)}"


def file_of(module: str) -> str:
    return module.replace(".", "/") + ".v"
