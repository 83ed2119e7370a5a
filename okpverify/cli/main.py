"""The program: gathers the commands, and turns errors into one line and an exit code."""

import atexit
import errno
import gc
import io
import os
import sys
import threading
import time
import traceback
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from importlib import import_module
from typing import Annotated, Any, NoReturn, TextIO, cast

import typer

from okpverify.cli.output import Exit, PlainOutput
from okpverify.execution import descriptors, interrupts, supervisor
from okpverify.execution.deaths import Death
from okpverify.execution.garbage import collect_seldom
from okpverify.model.errors import InputError
from okpverify.model.text import without_controls
from okpverify.version import VERSION

COMMANDS = (
    *("check", "bounds", "run", "search", "prove", "certify", "sweep", "compare", "coq"),
    *("game", "frontier", "experiment", "replay", "report"),
)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_LINGERING_SECONDS = 1.0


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


def invoke(arguments: list[str], output: TextIO | None = None) -> int:
    output = output or sys.stdout
    try:
        with redirect_stdout(cast(TextIO, PlainOutput(output))):
            code = _run(arguments)
        output.flush()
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
    _complain(message)
    return code


def _complain(message: str) -> None:
    with suppress(OSError):
        print("error:", without_controls(" ".join(message.splitlines())), file=sys.stderr, flush=True)


def _explained_death(death: Death) -> int:
    """Says how the command's process died, and gives the exit code. This runs in the supervisor."""
    with suppress(OSError):
        sys.stderr.write("\x1b[?25h\n" if sys.stderr.isatty() else "")  # A progress bar hides the cursor.
    algorithm = next(
        (word for word in sys.argv[2:] if word.rpartition(":")[2][:1].isidentifier() and ":" in word), None
    )
    if death.line:
        _complain(f"{death.line}: the process {death.cause}")
    elif algorithm and not death.is_ours:
        _complain(f"{algorithm}: the process {death.cause}, before there was a verdict on this code")
    else:
        _complain(f"okpverify itself failed: its process {death.cause}")
        return Exit.OUR_FAILURE
    return Exit.BAD_INPUT


def _end_despite_threads(code: int) -> None:
    """Ends the process if Python is kept waiting for a thread that a user's code left running."""
    time.sleep(_LINGERING_SECONDS)
    main_thread = threading.main_thread()
    if left := [
        thread.name for thread in threading.enumerate() if not thread.daemon and thread is not main_thread
    ]:
        with suppress(OSError):
            names = without_controls(", ".join(left[:3]))
            print(
                f"note: stopped what the algorithm left running in other threads: {names}",
                file=sys.stderr,
                flush=True,
            )
        atexit._run_exitfuncs()  # They remove the temporary folders.
        os._exit(code)


def main() -> NoReturn:
    sys.stdout, sys.stderr = (stream or io.StringIO() for stream in (sys.stdout, sys.stderr))  # if closed
    interrupts.install(_explained_death)
    descriptors.reserve_stdout()
    collect_seldom()
    streams = [stream for stream in (sys.stdout, sys.stderr) if isinstance(stream, io.TextIOWrapper)]
    for stream in streams:
        # Statements have Greek letters, which a legacy code page lacks.
        stream.reconfigure(errors="backslashreplace")
    # Only the command writes to the output, and no thread or exit handler that a user's code leaves behind.
    output, sys.stdout = sys.stdout, sys.stderr
    code = invoke(sys.argv[1:], output)
    for stream in streams:
        try:
            stream.flush()
        except OSError:
            # Python would try again as it ends, and then replace the exit code.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    supervisor.announce(code)
    threading.Thread(target=_end_despite_threads, args=(code,), daemon=True).start()
    gc.freeze()  # Python would scan every object as it ends.
    sys.exit(code)
