"""`okpverify coq`, its records and its part of the report."""

import re
import shutil

import pytest

from okpverify.algorithms.pp_b import PPbRule
from okpverify.claims import CLAIMS
from okpverify.evidence.results import load_results
from okpverify.evidence.witness import EvidenceError
from okpverify.proofs.coq import compiler, project
from okpverify.proofs.coq.axioms import printed_axioms
from okpverify.proofs.coq.coverage import THEOREMS
from okpverify.proofs.coq.records import REAL_AXIOMS, foreign_axioms, recheck_coq, theorem_record

LISTING = "Axioms:\nClassical_Prop.classic : forall P : Prop, P \\/ ~ P\n"


@pytest.fixture
def coqc(tmp_path, monkeypatch):
    """Leaves nothing on the path but a coqc that runs these shell commands on each file."""
    folder = tmp_path / "bin"
    folder.mkdir()
    monkeypatch.setenv("PATH", str(folder))

    def install(commands, version="8.16.1", name="coqc"):
        greeting = f'[ "$1" = --version ] && echo "The Coq Proof Assistant, version {version}" && exit'
        (folder / name).write_text(f"#!/bin/sh\n{greeting}\n{commands}\n")
        (folder / name).chmod(0o755)

    return install


def test_only_a_true_proof_of_the_stated_theorem_about_the_shipped_step_passes(
    coq, cli, mutate, tmp_path, monkeypatch
):
    """One run for all the faults, since the files that they share take most of the time."""
    theories = shutil.copytree(project.THEORIES, tmp_path / "theories")
    monkeypatch.setattr(project, "THEORIES", theories)
    opening = "Require Import OKP.statements.\n"
    (theories / "zcl.v").write_text(f"{opening}Theorem proof : zcl_ratio. Admitted.\n")
    (theories / "lower_bounds" / "point.v").write_text(
        f"{opening}Definition point_lower := True.\nTheorem proof : point_lower. easy. Qed.\n"
    )
    mutate(PPbRule, "step", "counted / 2", "counted * 499 / 1000")
    done = cli("coq", "pp-a-ratio", "pp-b-ratio", "zcl-ratio", "point-lower", "--jobs", 1, "--json")
    sound, mutated, admitted, other = done.json["theorems"]
    assert done.code == 1
    assert [theorem["checked"] for theorem in done.json["theorems"]] == [True, False, False, False]
    assert sound["axioms"] == sorted(REAL_AXIOMS)
    assert mutated["reason"].startswith("pp_b.v, line ")
    assert "rests on zcl.proof" in admitted["reason"]
    assert "expected to have type" in other["reason"]
    assert "Coq files: " in done.err
    assert load_results(tmp_path / "reports" / "latest")["coq"] == done.json["theorems"]


def test_the_statements_fit_one_page_and_name_real_claims():
    files = project.assemble()
    text = files.modules[project.STATEMENTS]
    assert len(text.splitlines()) <= 150
    assert len(THEOREMS) == 11
    assert THEOREMS.keys() <= CLAIMS.keys()
    # So the report shows all of the file, and every theorem says that its hypotheses can be met.
    unshown = text.replace(files.definitions(), "")
    for claim in THEOREMS:
        assert re.search(r":=\s+\(?given ", files.statement(claim))
        unshown = unshown.replace(files.statement(claim), "")
    assert not re.sub(r"\(\*\*.*\*\)", "", unshown).strip()
    assert compiler.needed_for(files, [*map(project.check_of, THEOREMS)]).keys() == files.modules.keys()


@pytest.mark.parametrize(
    ("output", "foreign"),
    [
        (LISTING, []),
        ("Closed under the global context\n", []),
        (f"{LISTING}pp_b.cheat\n  : forall x : R,\n    x < x\n", ["pp_b.cheat"]),
        (f"{LISTING}mine.Classical_Prop.classic : False\n", ["mine.Classical_Prop.classic"]),
        (f"{LISTING}loop is assumed to be guarded.\n", ["loop is assumed to be guarded."]),
    ],
)
def test_any_other_assumption_is_foreign(output, foreign):
    assert foreign_axioms(printed_axioms(output)) == foreign


def test_without_coq_it_says_how_to_install_it_and_saves_nothing(cli, coqc, tmp_path):
    done = cli("coq", "--json")
    assert done.code == 3
    assert "apt-get install coq" in done.err
    assert [(theorem["claim"], theorem["checked"]) for theorem in done.json["theorems"]] == [
        (claim, False) for claim in THEOREMS
    ]
    assert not (tmp_path / "reports").exists()
    assert cli("coq", "mix-sharp").refused("unknown Coq theorem", "mix-tradeoff")
    assert cli("coq", "--export", "files").code == 0
    assert "Definition PPaRule_step" in (tmp_path / "files" / "python" / "steps.v").read_text()


@pytest.mark.parametrize(
    ("commands", "version", "code", "reason"),
    [
        ("exit 0", "8.16.1", 1, "did not list"),
        ("kill -9 $$", "8.16.1", 3, "killed by signal 9"),
        ("exit 137", "8.16.1", 3, "ended with code 137"),
        ("echo 'Error: Out of memory.' >&2; exit 1", "8.20.1", 3, "Out of memory"),
        ("echo 'Error: no such lemma' >&2; exit 1", "9.2", 1, "no such lemma"),
        ("echo 'Error: no such lemma' >&2; exit 1", "9.0.0", 3, "no such lemma"),
    ],
)
def test_a_coq_that_misbehaves_checks_nothing(cli, coqc, commands, version, code, reason):
    coqc(commands, version)
    done = cli("coq", "zcl-lower")
    assert done.code == code
    assert re.search(f"zcl-lower +NOT CHECKED: .*{reason}", done.out)


def test_a_coq_that_hangs_is_stopped(cli, coqc, monkeypatch):
    coqc("exec /bin/sleep 600")
    monkeypatch.setattr(compiler, "SECONDS_PER_FILE", 0.1)
    done = cli("coq", "zcl-lower")
    assert done.code == 3 and "did not finish" in done.out


def test_rocq_is_preferred_and_a_killed_run_leaves_the_earlier_record(cli, coqc, tmp_path):
    coqc("kill -9 $$")
    coqc('[ "$1" = compile ] && echo "Closed under the global context"', "9.2", "rocq")
    checked = cli("coq", "zcl-lower", "--json")
    assert (checked.code, checked.json["theorems"][0]["coq_version"]) == (0, "9.2")
    (tmp_path / "bin" / "rocq").write_text("#!/bin/sh\nexit 1\n")
    killed = cli("coq", "zcl-lower", "--json")
    assert (killed.code, killed.json["theorems"][0]["checked"]) == (3, False)
    assert load_results(tmp_path / "reports" / "latest")["coq"] == checked.json["theorems"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"axioms": ["cheat"]}, "rests on cheat"),
        ({"reason": "it failed"}, "do not agree"),
        ({"statement": "Definition zcl_lower := True."}, "statement"),
        ({"definitions": ""}, "definitions"),
        ({"omits": ""}, "omits"),
        ({"id": "mix-sharp", "claim": "mix-sharp"}, "no theorem"),
    ],
)
def test_a_saved_record_is_held_to_its_theorem(change, cause):
    record = theorem_record(project.assemble(), "zcl-lower", "8.16.1", list(REAL_AXIOMS), "")
    assert "only Coq can recheck" in recheck_coq(record)[0]
    assert "other steps or proofs" in recheck_coq(record | {"digest": "0"})[0]
    with pytest.raises(EvidenceError, match=cause):
        recheck_coq(record | change)
