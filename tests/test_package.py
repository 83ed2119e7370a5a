"""The package as users install it, run from another folder."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

import okpverify

SOURCES = ("pyproject.toml", "README.md", "LICENSE", "okpverify", "proofs", "adversaries")


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(root, tmp_path):
    folder = tmp_path / "source"
    folder.mkdir()
    for name in SOURCES:
        (shutil.copytree if (root / name).is_dir() else shutil.copy)(root / name, folder / name)
    return folder


def wheel(source):
    pytest.importorskip("build")
    run(sys.executable, "-m", "build", "--wheel", cwd=source)
    (built,) = (source / "dist").glob("*.whl")
    assert {"okpverify/py.typed", "proofs/py.typed", "adversaries/py.typed"} <= set(
        zipfile.ZipFile(built).namelist()
    )
    return built


def git_url(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    run("git", "init", "-q", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qm", "All", cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("route", [wheel, git_url])
def test_an_install_works_from_a_folder_that_shadows_our_names(route, source, tmp_path):
    environment, work = tmp_path / "environment", tmp_path / "work"
    venv.create(environment)
    scripts = environment / ("Scripts" if os.name == "nt" else "bin")
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        scripts / "python",
        "install",
        "--no-deps",
        route(source),
        cwd=tmp_path,
    )
    # The dependencies are borrowed from this environment, behind the fresh install on the path.
    site = Path(sysconfig.get_path("purelib", vars={"base": environment}))
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    shutil.rmtree(source)
    (work / "adversaries").mkdir(parents=True)
    (work / "proofs.py").write_text("SHARE = 1")
    (work / "adversaries" / "__init__.py").touch()
    (work / "adversaries" / "mine.py").write_text(
        "from proofs import SHARE\n"
        "def first_only(values, weights):\n"
        "    return [SHARE * min(1, weights[0])] + [0] * (len(values) - 1)\n"
    )
    module = (scripts / "python", "-m", "okpverify")
    assert str(site) in run(scripts / "python", "-c", "import okpverify; print(okpverify.__file__)", cwd=work)
    run(*module, "check", "pp-b-ratio", "--jobs", 1, "--out", "checked", cwd=work)
    found = run(
        *module,
        "search",
        "adversaries.mine:first_only",
        "--budget",
        300,
        "--json",
        "--out",
        "found",
        cwd=work,
    )
    assert json.loads(found)["verdict"] == "tested"
    run(scripts / "okpverify", "report", "checked", "found", cwd=work)
    page = (work / "reports" / "latest" / "index.html").read_text("utf-8")
    assert "pp-b-ratio" in page
    assert "adversaries.mine:first_only" in page


def test_help_loads_nothing_heavy(tmp_path):
    heavy = "{'numba', 'cvxpy', 'numpy', 'sympy', 'z3', 'rich', 'hypothesis', 'matplotlib'}"
    program = (
        f"import sys; from okpverify.cli.main import invoke; invoke(['--help']); print({heavy} & "
        "set(sys.modules))"
    )
    assert run(sys.executable, "-c", program, cwd=tmp_path).endswith("set()\n")


def test_the_public_api_is_exactly_this():
    classes = {"ZCL", "PPn", "PPb", "PPa", "IPA", "MIX", "Fr2Int", "Pursuit", "Sentinel", "InputError"}
    commands = {"run", "search", "prove", "certify", "sweep", "compare", "check", "game", "frontier"}
    assert set(okpverify.__all__) == classes | commands | {"assert_competitive"}
    assert all(callable(getattr(okpverify, name)) for name in okpverify.__all__)
