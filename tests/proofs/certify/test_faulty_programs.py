"""The generator in benchmarks/faulty/ makes programs that really are faulty, and `certify` proves none."""

import dataclasses
import importlib
from types import SimpleNamespace

import pytest

import okpverify


@pytest.fixture
def faulty(root, monkeypatch):
    monkeypatch.syspath_prepend(root)
    names = {"parts": "parts", "programs": "programs", "trials": "trials", "command": "__main__"}
    return SimpleNamespace(
        **{key: importlib.import_module(f"benchmarks.faulty.{name}") for key, name in names.items()}
    )


def test_the_seed_decides_the_programs(faulty):
    def sources(seed):
        return [program.files() for program in faulty.programs.generate(20, seed)]

    assert sources(1) == sources(1) != sources(2)


def test_500_programs_use_every_part_and_differ_from_their_twins(faulty):
    programs, parts = faulty.programs.generate(500, 0), faulty.parts
    assert {program.disguise.name for program in programs} == {
        each.name for each in faulty.programs.DISGUISES
    }
    tables = {"rule": parts.RULES, "form": parts.FORMS, "fault": parts.FAULTS, "trigger_name": parts.TRIGGERS}
    for field, table in tables.items():
        assert {getattr(program, field) for program in programs} == set(table)
    assert all(program.files() != program.files(is_twin=True) for program in programs)


def test_witnesses_show_the_fault_and_clear_the_twin(faulty, tmp_path):
    for program in faulty.programs.generate(10, 1):
        shown = [
            faulty.trials.apart(120, faulty.trials.violation_in, program.write(tmp_path, is_twin))
            for is_twin in (False, True)
        ]
        assert shown == [faulty.parts.FAULTS[program.fault].shows, None], program.name


def test_a_program_that_is_not_faulty_stops_the_run(faulty, tmp_path):
    (program,) = faulty.programs.generate(1, 0, "loading/row-loop")
    harmless = dataclasses.replace(program, disguise=faulty.programs.Disguise("harmless", when="value < 0"))
    with pytest.raises(ValueError, match="shows None"):
        faulty.trials.confirmed(harmless, tmp_path)


@pytest.mark.parametrize(("verdict", "code"), [("proved", 1), ("unknown", 0)])
def test_a_proof_fails_the_run_even_beside_rounding(faulty, tmp_path, monkeypatch, capsys, verdict, code):
    record = {"verdict": verdict, "findings": [{"scope": "rounding"}], "stopped": None, "reason": "none"}
    monkeypatch.setattr(okpverify, "certify", lambda *_, **__: record)
    monkeypatch.setattr(faulty.command, "warm_up", lambda: None)
    assert faulty.command.main(["--count", "1", "--only", "row-loop", "--out", str(tmp_path)]) == code
    assert (f"proved: {tmp_path}" in capsys.readouterr().out) == bool(code)


def verdict_on(faulty, number, out, is_twin=False):
    program = faulty.programs.generate(number + 1, 0)[number]
    target = faulty.trials.target_in(faulty.trials.confirmed(program, out, is_twin), program)
    return faulty.trials.certified(program, target, 120).verdict


@pytest.mark.parametrize("number", [6, 16, 31, 38])
def test_faulty_programs_are_not_proved(faulty, tmp_path, number):
    """Release f20079b proves each of these."""
    assert verdict_on(faulty, number, tmp_path) in ("refuted", "unknown")


def test_a_sound_twin_is_proved(faulty, tmp_path):
    assert verdict_on(faulty, 6, tmp_path, is_twin=True) == "proved"
