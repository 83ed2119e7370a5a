"""Confirms and certifies programs, each in a forked process, so that none affects another."""

import contextlib
import io
import multiprocessing
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import okpverify

from .parts import FAULTS, FORMS, RULES, L, U
from .programs import Program
from .witnesses import violation_in

FORK = multiprocessing.get_context("fork")
_GRACE_SECONDS = 120

Result = TypeVar("Result")


class Outcome(NamedTuple):
    verdict: str
    """One of `certify`'s, or: refused, out of time, failed."""
    detail: str
    target: str


def apart(seconds: float, function: Callable[..., Result], *arguments: Any) -> Result:
    """Raises ChildProcessError if the function raises, ends its process, or is not done in time."""
    receiver, sender = FORK.Pipe(duplex=False)

    def work() -> None:
        with contextlib.redirect_stdout(io.StringIO()):
            sender.send(function(*arguments))

    child = FORK.Process(target=work)
    child.start()
    sender.close()
    try:
        if not receiver.poll(seconds):
            raise ChildProcessError(f"there was no answer in {seconds:g} s")
        return receiver.recv()
    except EOFError:
        raise ChildProcessError("the process ended without an answer") from None
    finally:
        receiver.close()
        child.kill()
        child.join()


def confirmed(program: Program, out: Path, is_twin: bool = False) -> Path:
    """Writes the program. Its witness must show the intended fault, and none in the twin."""
    folder = program.write(out, is_twin)
    expected = None if is_twin else FAULTS[program.fault].shows
    if (shown := apart(_GRACE_SECONDS, violation_in, folder)) != expected:
        raise ValueError(f"The witness in {folder} shows {shown}, where it should show {expected}.")
    return folder


def target_in(folder: Path, program: Program) -> str:
    return f"{folder / 'rule.py'}:{FORMS[program.form].name}"


def certified(program: Program, target: str, seconds: float) -> Outcome:
    rule = RULES[program.rule]
    try:
        record = okpverify.certify(
            target, range=(L, U), bound=rule.bound, seconds=seconds, **dict.fromkeys(rule.flags, True)
        )
    except okpverify.InputError as error:
        return Outcome("refused", str(error), target)
    if record["verdict"] == "unknown":
        return Outcome("out of time" if record["stopped"] else "unknown", record["reason"], target)
    if record["verdict"] == "refuted":
        return Outcome("refuted", record["violation"], target)
    flags = "".join(f" --{flag.replace('_', '-')}" for flag in rule.flags)
    return Outcome(record["verdict"], f"--range {L:g} {U:g} --bound {rule.bound}{flags}", target)


def trial(program: Program, is_twin: bool, out: Path, seconds: float) -> Outcome:
    target = target_in(confirmed(program, out, is_twin), program)
    try:
        return apart(seconds + _GRACE_SECONDS, certified, program, target, seconds)
    except ChildProcessError as error:
        return Outcome("failed", str(error), target)
