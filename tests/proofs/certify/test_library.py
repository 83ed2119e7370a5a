"""The standard library and the rarer parts of the language, against CPython.

Each line of snippets/library.txt sets `r` from `value`, with `\\n` for a line break. The interpreter must
give what Python gives. It may refuse a line that begins with `!`, and must if Python raises an error.
"""

import textwrap
from pathlib import Path

import pytest

from okpverify.proofs.certify.interpreter.data.paths import current

from .test_models import Point, Variable

FOLDER = Path(__file__).with_name("snippets")
LINES = (FOLDER / "library.txt").read_text().splitlines()


@pytest.fixture(scope="module")
def snippets(tmp_path_factory):
    pytest.importorskip("scipy")
    text = (FOLDER / "library_header.txt").read_text()
    for at, line in enumerate(LINES):
        body = line.removeprefix("! ").replace("\\n", "\n") + "\nreturn r"
        text += f"def snippet{at}(value):\n{textwrap.indent(body, '    ')}\n"
    (file := tmp_path_factory.mktemp("library") / "mine.py").write_text(text)
    exec(compile(text, str(file), "exec"), namespace := {"__name__": "__main__", "__file__": str(file)})
    return {line: namespace[f"snippet{at}"] for at, line in enumerate(LINES)}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("line", LINES)
def test_the_interpreter_does_what_python_does(snippets, line):
    for value in (1.5, 3.25):
        token = current.set(point := Point(0))
        point.run.depth = 1  # As in a real run, where okpverify's own call comes first.
        try:
            try:
                function = point.run.shared.copy(snippets[line])
                result = point.run.call(function, point.modelled(Variable(value, is_sure=True)))
                assert not point.denied & point.assumed.keys()
            except Exception:  # The interpreter makes a fault of any error.
                if line.startswith("!"):
                    continue
                raise
            assert point.agrees(result, snippets[line](value))
        finally:
            current.reset(token)
