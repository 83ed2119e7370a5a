"""The program: gathers the commands, and turns errors into one line and an exit code."""

import io
import sys
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from okpverify.cli.output import Exit
from okpverify.model.errors import InputError
from okpverify.version import VERSION

COMMANDS = ("check", "bounds", "run", "search", "prove", "game", "frontier", "experiment", "replay", "report")

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
for _name in COMMANDS:
    app.command(_name)(import_module(f"okpverify.cli.{_name}").command)


@app.callback(invoke_without_command=True)
def _program(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Verify the theory of online knapsack with predictions, and your own algorithms against it."""
    if version or context.invoked_subcommand is None:
        print(f"okpverify {VERSION}" if version else context.get_help())
        raise typer.Exit(Exit.FINE if version else Exit.BAD_INPUT)


def invoke(arguments: list[str]) -> int:
    try:
        return int(app(arguments, prog_name="okpverify", standalone_mode=False) or Exit.FINE)
    except InputError as error:
        message = str(error)
    except (typer.Abort, KeyboardInterrupt):
        return Exit.INTERRUPTED
    except Exception as error:
        # Usage errors come from click, which some Typer releases vendor, so the class has no stable home.
        if not hasattr(error, "format_message"):
            raise
        message = error.format_message()
    print("error:", " ".join(message.splitlines()), file=sys.stderr)
    return Exit.BAD_INPUT


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Statements have Greek letters, which a legacy code page lacks.
            stream.reconfigure(errors="backslashreplace")
    sys.exit(invoke(sys.argv[1:]))
