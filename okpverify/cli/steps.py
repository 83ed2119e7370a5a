"""Prints a witness record item by item."""

from typing import Any

from okpverify.cli.output import print_table


def print_witness(title: str, witness: dict[str, Any]) -> None:
    from okpverify.evidence.narration import COLUMNS, conclusion, heading, steps

    print(f"\n{heading(title, witness)}")
    print_table(COLUMNS, steps(witness))
    print(conclusion(witness))
