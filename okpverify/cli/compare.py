"""`okpverify compare`: play several algorithms on the same item files."""

from typing import Annotated

from typer import Argument, Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json, print_table
from okpverify.model.flags import CONVENTIONS, READING, SETTING, Given, Group


@options.taking(flags=Group(SETTING, overriding=True), conventions=Group(CONVENTIONS), reading=Group(READING))
def command(
    algorithms: Annotated[
        list[str], Argument(metavar="ALGORITHM...", help="Built-in names, and your own as file.py:Name.")
    ],
    on: Annotated[list[str], Option("--on", metavar="FILE", help="An item file; repeatable.")],
    *,
    flags: Given,
    conventions: Given,
    reading: Given,
    seed: options.Seed = 0,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """Play several algorithms on the same item files, and write a table and a figure of their ratios."""
    from okpverify.api.compare import compared, drawing, summary, table
    from okpverify.files.items import Reading
    from okpverify.model.storage import check_writable, write_atomically
    from okpverify.report.figures import draw
    from okpverify.report.tables import as_csv, as_latex

    check_writable(out)
    rows = compared(algorithms, {file: file for file in on}, flags, conventions, Reading(**reading), seed)
    header, *cells = table(rows)
    if as_json:
        print_json({"rows": rows})
    else:
        print_table(header, cells)
        readings = {row["algorithm"]: row["reading"]["text"] for row in rows if "reading" in row}
        print(
            "", *summary(rows), *(f"{name} was read as: {text}" for name, text in readings.items()), sep="\n"
        )
        print(f"Table and figure: {out / 'compare'}.csv, .tex, .pdf and .svg", flush=True)
    figure = draw(drawing(rows), "compare")
    files: dict[str, str | bytes] = {
        "csv": as_csv(header, cells),
        "tex": as_latex(header, cells),
        "pdf": figure.pdf,
        "svg": figure.svg,
    }
    for suffix, content in files.items():
        write_atomically(out / f"compare.{suffix}", content)
    return Exit.VIOLATION if any(row["violation"] for row in rows) else Exit.FINE
