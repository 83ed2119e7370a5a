import json
import pickle
import shutil
import sys
from pathlib import Path

import pytest

import okpverify
from okpverify.model.errors import InputError
from okpverify.problems.setting import Setting
from okpverify.usercode import load_algorithm, play_user

SETTING = Setting.of((1, 10))
SHARE = "def f(values, weights):\n    return [w * SHARE for w in weights]\n"


def share(given):
    """How much of an item the code takes."""
    algorithm = load_algorithm(given) if isinstance(given, str) else given
    played = play_user(algorithm, SETTING, [(2, 0.5)])
    assert played.fault is None
    return played.amounts[0] / 0.5


@pytest.mark.parametrize(
    "around",
    [
        "SHARE = 1\n{}print(f([1], [1]))\nSHARE = 0.25\nprint(f([1], [1]))",
        "SHARE = 1\n{}SHARE /= 4",
        "import argparse\np = argparse.ArgumentParser()\n"
        "p.add_argument('-s', default=0.25)\nSHARE = p.parse_args().s\n{}",
        "PARTS = []\nfor _ in range(4):\n    PARTS.append(1)\nSHARE = 1 / len(PARTS)\n{}",
        "SHARE = 1\ndef tune():\n    global SHARE\n    SHARE = 0.25\ntune()\n{}",
        "def fill(table):\n    table['s'] = 0.25\nT = dict(s=1)\nfill(T)\nSHARE = T['s']\n{}",
        "try:\n    from absent import SHARE\nexcept ImportError:\n    SHARE = 0.25\n{}",
        "{}if __name__ == '__main__':\n    SHARE = 0.25\n    while True: f([1], [1])",
        "SHARE = 0.25\n{}def main():\n    open('out.txt', 'w').write(str(f([1], [1])))\nmain()",
        "import absent, math\nfrom absent import *\nSHARE = math.sqrt(1 / 16)\n{}raise SystemExit(input())",
        "TABLE = dict()\ndef listed(g):\n    TABLE['g'] = g\n"
        "@listed\ndef g(): return 0.25\nSHARE = TABLE['g']()\n{}",
        "import sys\nsys.path.append('lib')\nfrom quarter import SHARE\n{}",
        "import helper\nhelper.tune(0.25)\nSHARE = helper.get()\n{}",
        "from helper import *\ntune(0.25)\nSHARE = get()\n{}",
    ],
)
def test_a_script_runs_what_may_reach_the_definition(write, monkeypatch, around):
    monkeypatch.setattr(sys, "path", list(sys.path))
    write("lib/quarter.py", "SHARE = 0.25")
    write(
        "helper.py",
        """
        import absent_solver
        _share = 1
        def tune(share):
            global _share
            _share = share
        def get(): return _share
        open("out.txt", "w").write(absent_solver.solve())
        """,
    )
    write("m.py", around.format(SHARE))
    assert share("m.py:f") == 0.25
    assert not Path("out.txt").exists() and not list(Path().rglob("__pycache__"))


def test_what_was_skipped_is_said(write):
    write("m.py", f"import absent\nSHARE = 0.25\n{SHARE}\nfor _ in range(9):\n    print(f([1], [1]))\n")
    [note] = okpverify.search("m.py:f", range=(1, 2), budget=50)["reading"]["notes"]
    assert "absent (not installed)" in note and "m.py, line 6-7" in note


def test_a_missing_package_matters_only_once_it_is_used(write):
    write(
        "m.py",
        """
        import pandas_like as pd
        from tqdm import tqdm
        class A:
            def offer(self, value, weight) -> pd.Series | None:
                return sum(weight / 4 for _ in tqdm([0]))
            def table(self): return pd.DataFrame()
        class B:
            def offer(self, value, weight):
                try: return pd.half(weight)
                except Exception: return 0
        class C:
            def offer(self, value, weight):
                import pandas_like
        """,
    )
    assert share("m.py:A") == 0.25
    for name in "BC":
        with pytest.raises(InputError, match=r"cannot import m.py, line \d+: .*pandas_like"):
            share(f"m.py:{name}")


def test_globals_that_only_the_experiment_sets_come_from_the_setting(write):
    write("m.py", SHARE.replace("SHARE", "L / U") + "for L, U in [(1, 2), (1, 3)]:\n    print(f([1], [1]))")
    assert share("m.py:f") == 0.1


def notebook(*cells, language="python"):
    code = [{"cell_type": "code", "source": cell.splitlines(keepends=True)} for cell in cells]
    text = {"cell_type": "markdown", "source": ["def f"]}
    return json.dumps({"cells": [text, *code], "metadata": {"kernelspec": {"language": language}}})


def test_a_notebook_gives_its_last_definition(write):
    first = "%matplotlib inline\n!pip install absent\nSHARE = (1\n  % 2)\n" + SHARE.replace("w * ", "")
    write(
        "n.ipynb",
        notebook(
            first, "%%bash\nls -l", "this is not python", "%time f([1], [1])", f"%%time\nSHARE /= 4\n{SHARE}"
        ),
    )
    sent = pickle.dumps(load_algorithm("n.ipynb:f"))
    Path("n.ipynb").unlink()
    assert share(pickle.loads(sent)) == 0.25
    write("n.ipynb", notebook("class A:\n def offer(self, value, weight):\n  return 1 / 0"))
    assert play_user(load_algorithm("n.ipynb:A"), SETTING, [(1, 1)]).fault.message.startswith(
        "n.ipynb, cell 2, line 3"
    )


@pytest.mark.parametrize(
    "line", ["from .. import SHARE", "from ..core.base import SHARE", "from proj.core import SHARE"]
)
def test_a_file_deep_in_a_package(write, line):
    write(
        "repo/proj/__init__.py", "from .core import SHARE\nfrom .plots import draw\nfrom .rules.mine import f"
    )
    write("repo/proj/plots.py", "import absent\ndef draw(): ...")
    write("repo/proj/core/__init__.py", "from .base import *")
    write("repo/proj/core/base.py", "SHARE = 0.25")
    write("repo/proj/rules/__init__.py", "")
    write("repo/proj/rules/mine.py", f"{line}\n{SHARE}")
    assert share("repo/proj/rules/mine.py:f") == share("repo/proj/__init__.py:f") == 0.25
    sent = pickle.dumps(load_algorithm("repo/proj/rules/mine.py:f"))
    shutil.rmtree("repo")
    assert share(pickle.loads(sent)) == 0.25


def test_folders_without_init_files(write):
    write("src/common/base.py", "SHARE = 0.25")
    write("src/rules/up.py", f"from ..common.base import SHARE\n{SHARE}")
    write("src/rules/top.py", f"from src.common.base import SHARE\n{SHARE}")
    assert share("src/rules/up.py:f") == share("src/rules/top.py:f") == 0.25


def test_an_installed_package_is_the_users_own(write, tmp_path, monkeypatch):
    write("site-packages/mine/__init__.py", "import absent\nfrom .rule import Leaky")
    write(
        "site-packages/mine/rule.py",
        """
        class Leaky:
            taken = []
            def offer(self, value, weight):
                self.taken.append(min(weight, 1 - sum(self.taken)))
                return self.taken[-1]
        """,
    )
    monkeypatch.syspath_prepend(tmp_path / "site-packages")
    assert okpverify.search("mine:Leaky", range=(1, 2), bound=2, budget=100)["violation"] == "not-online"


def test_a_method_is_named_with_its_class(write):
    write(
        "m.py",
        """
        class Rules:
            def __init__(self, L): self.L = L
            def quarter(self, values, weights): return [self.L * w / 4 for w in weights]
            def eighth(self, values, weights): return [w / 8 for w in weights]
            @staticmethod
            def _fifth(values, weights): return [w / 5 for w in weights]
        """,
    )
    assert [share(f"m.py:Rules.{name}") for name in ("quarter", "eighth", "_fifth")] == [0.25, 0.125, 0.2]
    with pytest.raises(InputError, match=r"quarter, eighth each look like an algorithm; name one"):
        share("m.py:Rules")


class Halves:
    def of_each(self, values, weights):
        return [weight / 4 for weight in weights]


def test_a_method_given_from_python():
    assert share(load_algorithm(Halves.of_each)) == 0.25


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("m.cpp:f", b"int f();", r"m.cpp is C\+\+, and okpverify runs only Python"),
        ("m.jl", b"f(x) = x", "m.jl is Julia"),
        ("m.ipynb:f", notebook("f <- 1", language="R").encode(), "is a notebook in R"),
        ("m.ipynb:f", b"[]", "not a Jupyter notebook"),
        ("m.py:f", SHARE.encode("utf-16"), "save it as UTF-8"),
    ],
)
def test_what_is_not_python_is_refused_plainly(write, name, content, words):
    Path(name.partition(":")[0]).write_bytes(content)
    with pytest.raises(InputError, match=words):
        load_algorithm(name)
