"""The program: gathers the commands, and turns errors into one line and an exit code."""

import errno
import gc
import io
import os
import sys
import traceback
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from importlib import import_module
from typing import Annotated, Any, NoReturn, TextIO, cast

import typer

from okpverify.cli.output import Exit, PlainOutput
from okpverify.execution import descriptors, interrupts
from okpverify.execution.garbage import collect_seldom
from okpverify.model.errors import InputError
from okpverify.model.text import without_controls
from okpverify.version import VERSION

COMMANDS = (
    *("check", "bounds", "run", "search", "prove", "certify", "coq"),
    *("game", "frontier", "experiment", "replay", "report"),
)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def _program(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Verify the theory of online knapsack with predictions, and your own algorithms against it."""
    if version or context.invoked_subcommand is None:
        print(f"okpverify {VERSION}" if version else context.get_help())
        raise typer.Exit(Exit.FINE if version else Exit.BAD_INPUT)


def _commands(names: Sequence[str]) -> Any:
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback(invoke_without_command=True)(_program)
    for name in names:
        command = import_module(f"okpverify.cli.{name}").command
        # Given no short help, click cuts the description to one line.
        app.command(name, short_help=" ".join(command.__doc__.partition("\n\n")[0].split()))(command)
    return typer.main.get_command(app)


def invoke(arguments: list[str]) -> int:
    try:
        with redirect_stdout(cast(TextIO, PlainOutput(sys.stdout))):
            code = _run(arguments)
        sys.stdout.flush()
    except BaseException as error:
        code = _explained(error)
    return interrupts.exit_code() if interrupts.requested() and code != Exit.VIOLATION else code


def _run(arguments: list[str]) -> int:
    """Runs a command. Click's `main` would take any EOFError for Ctrl-C, and exit with 1 on a closed pipe."""
    program = _commands([name for name in arguments[:1] if name in COMMANDS] or COMMANDS)
    try:
        with program.make_context("okpverify", list(arguments)) as context:
            return int(program.invoke(context) or Exit.FINE)
    except typer.Exit as ending:
        return ending.exit_code


def _explained(error: BaseException) -> int:
    """Says what went wrong, and gives the exit code. That is never 1, which means a violation."""
    if isinstance(error, InputError):
        code, message = Exit.BAD_INPUT, str(error)
    elif isinstance(error, KeyboardInterrupt) or interrupts.requested():
        return Exit.INTERRUPTED
    elif isinstance(error, BrokenPipeError):
        return Exit.CLOSED_PIPE
    elif hasattr(error, "format_message"):
        # Usage errors come from click, which some Typer releases vendor, so the class has no stable home.
        code, message = Exit.BAD_INPUT, error.format_message()
    elif isinstance(error, OSError) and error.errno in _NO_ROOM:
        code, message = Exit.BAD_INPUT, f"cannot write {error.filename or 'the output'}: {error.strerror}"
    else:
        code, message = Exit.OUR_FAILURE, "okpverify itself failed; please report the traceback above"
    with suppress(OSError):
        if code == Exit.OUR_FAILURE:
            sys.stderr.write(without_controls("".join(traceback.format_exception(error))))
        print("error:", without_controls(" ".join(message.splitlines())), file=sys.stderr)
    return code


def main() -> NoReturn:
    sys.stdout, sys.stderr = (stream or io.StringIO() for stream in (sys.stdout, sys.stderr))  # if closed
    interrupts.install()
    descriptors.reserve_stdout()
    collect_seldom()
    streams = [stream for stream in (sys.stdout, sys.stderr) if isinstance(stream, io.TextIOWrapper)]
    for stream in streams:
        # Statements have Greek letters, which a legacy code page lacks.
        stream.reconfigure(errors="backslashreplace")
    code = invoke(sys.argv[1:])
    for stream in streams:
        try:
            stream.flush()
        except OSError:
            # Python would try again as it ends, and then replace the exit code.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    gc.freeze()  # Python would scan every object as it ends.
    sys.exit(code)
