import copy
import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest

from okpverify.checking.deciding import decide
from okpverify.checking.replay import obligations
from okpverify.claims import claims_named
from okpverify.evidence.results import document

NAMES = ["pp-b-ratio", "point-lower", "zcl-integral-finite", "frequency-interval"]
FALSE = "(set-logic QF_NRA)\n(assert false)\n(check-sat)\n"


@pytest.fixture(scope="module")
def saved():
    return json.loads(json.dumps(document(claims=decide(claims_named(NAMES)))))


@pytest.fixture
def replay(cli, saved, tmp_path):
    def run(edit, *flags):
        results = copy.deepcopy(saved)
        edit({claim["id"]: claim for claim in results["claims"]})
        (tmp_path / "results.json").write_text(json.dumps(results))
        return cli("replay", "results.json", "--jobs", 1, *flags)

    return run


def first(claim, kind):
    return next(entry for entry in claim["evidence"] if entry["kind"] == kind)


def test_untouched_evidence_passes_and_is_counted(replay):
    done = replay(lambda claims: None, "--json")
    assert (done.code, done.json["status"], done.json["rechecked"]["LP certificates"]) == (0, "passed", 6)
    assert done.json["rechecked"]["obligations, by z3"] > 20
    assert done.json["complete"]


@pytest.fixture(autouse=True)
def one_solver(monkeypatch, request):
    if "counted" not in request.node.name:
        monkeypatch.setattr(obligations, "_installed", lambda module: module == "z3")


def test_it_says_passed_only_if_it_rechecked_everything(replay):
    assert replay(lambda claims: None, "--strict").out.endswith(
        "Replay passed: all of the evidence was rechecked.\n"
    )
    partly = replay(lambda claims: None, "--no-solver")
    assert (partly.code, "passed" in partly.out, "not rechecked" in partly.out) == (0, False, True)
    assert replay(lambda claims: None, "--no-solver", "--strict").code == 3


def test_a_file_that_holds_nothing_is_said_to(cli, tmp_path):
    (tmp_path / "results.json").write_text(json.dumps(document()))
    done = cli("replay", tmp_path)
    assert (done.code, "holds no records" in done.out, "passed" in done.out) == (0, True, False)
    assert cli("replay", tmp_path, "--strict").code == 3


def test_a_built_in_bounded_is_proved_again(cli, tmp_path):
    assert cli("prove", "pp-b", "--prediction", 1, "--items", 1, "--out", tmp_path).code == 0
    assert cli("replay", tmp_path, "--strict", "--jobs", 1).code == 0
    results = json.loads((tmp_path / "results.json").read_text())
    results["searches"][0].update(bound_expression="3/2", bound=1.5)
    (tmp_path / "results.json").write_text(json.dumps(results))
    done = cli("replay", tmp_path, "--jobs", 1)
    assert (done.code, "marked bounded, but 1 item(s) refute it" in done.out) == (1, True)


def test_a_users_amounts_are_noted_as_unconfirmed(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "class Greedy:\n    def offer(self, value, weight):\n        return weight\n"
    )
    assert (
        cli("search", "mine.py:Greedy", "--range", 1, 2, "--budget", 50, "--jobs", 1, "--out", tmp_path).code
        == 1
    )
    done = cli("replay", tmp_path, "--jobs", 1)
    assert (done.code, "amounts" in done.out, "passed" in done.out) == (0, True, False)


def another_games_certificate(claim):
    games = [entry for entry in claim["evidence"] if entry["kind"] == "game"]
    games[0]["game"] = games[1]["game"]


EDITS = {
    "a verdict": ("zcl-integral-finite", lambda c: c.update(verdict="proved", expected="proved")),
    "a statement": ("pp-b-ratio", lambda c: c.update(statement="PP-b is 1-competitive.")),
    "the worst ratio": ("pp-b-ratio", lambda c: c["worst"].update(ratio=1.5)),
    "an item": (
        "zcl-integral-finite",
        lambda c: first(c, "witness")["witness"]["items"][6].__setitem__(0, "1.2"),
    ),
    "a ratio": ("zcl-integral-finite", lambda c: first(c, "witness")["witness"].update(ratio=3.0)),
    "a witness's bound": (
        "pp-b-ratio",
        lambda c: first(c, "witness")["witness"].update(bound="3", bound_value=3.0),
    ),
    "a search's witness": (
        "pp-b-ratio",
        lambda c: first(c, "search")["search"]["witness"].update(profit=9.0),
    ),
    "a dual": ("point-lower", lambda c: first(c, "game")["game"]["certificate"]["ratio"].update({"0": "5"})),
    "a game's value": (
        "point-lower",
        lambda c: first(c, "game")["game"].update(lower="2", upper="2", exact="2"),
    ),
    "a valid game for another": ("point-lower", another_games_certificate),
    "an obligation": ("pp-b-ratio", lambda c: first(c, "theorem")["obligations"][0].update(smtlib=FALSE)),
    "a dropped obligation": ("pp-b-ratio", lambda c: first(c, "theorem")["obligations"].pop(3)),
    "a dropped theorem": ("pp-b-ratio", lambda c: c["evidence"].pop(0)),
    "an answer": ("pp-b-ratio", lambda c: first(c, "theorem")["obligations"][0].update(answer="sat")),
    "a derivation": ("point-lower", lambda c: first(c, "derivation").update(result="3")),
    "a calculation": ("pp-b-ratio", lambda c: first(c, "calculation").update(finding="It is fine.")),
    "a hypothesis": ("point-lower", lambda c: c["hypotheses"].pop()),
    "a theorem's statement": ("point-lower", lambda c: first(c, "theorem").update(statement="c ≥ 3.")),
    "a reason, from other code": ("pp-b-ratio", lambda c: c.update(reason="Trust us.", source="other")),
    "a reason": ("pp-b-ratio", lambda c: c.update(reason="Trust us.")),
    "the trusted facts": ("point-lower", lambda c: c["trusted"].remove("expectation")),
    "a limit of 0": ("point-lower", lambda c: first(c, "game").update(limit_value=0)),
    "a bearing": ("frequency-interval", lambda c: c["evidence"][1].update(bearing="remark")),
}


@pytest.mark.parametrize("edited", EDITS)
def test_tampering_fails_and_names_the_entry(replay, edited):
    name, edit = EDITS[edited]
    done = replay(lambda claims: edit(claims[name]), "--no-solver")
    assert done.code == 1
    assert f"FAILED: {name}" in done.out


def test_evidence_from_other_code_is_inconclusive_but_its_obligations_are_still_solved(replay):
    def rewrite(text):
        def edit(claims):
            claims["pp-b-ratio"]["source"] = "another release"
            first(claims["pp-b-ratio"], "theorem")["obligations"][0]["smtlib"] = text

        return edit

    assert replay(rewrite(FALSE)).code == 3
    assert "z3 answers sat" in replay(rewrite(FALSE.replace("false", "true"))).out
    assert "not valid SMT-LIB" in replay(rewrite(FALSE.replace("false", "x"))).out
    assert "more than declarations" in replay(rewrite('(include "x")\n')).out


def test_a_counterexample_cannot_be_smuggled_into_another_claim(replay):
    def edit(claims):
        first(claims["pp-b-ratio"], "search")["witness"] = first(claims["zcl-integral-finite"], "witness")[
            "witness"
        ]
        claims["pp-b-ratio"]["verdict"] = "refuted"

    assert replay(edit).refused("$.claims[0].evidence")


def test_code_named_in_the_file_is_never_run(replay, tmp_path):
    (tmp_path / "trap.py").write_text("open('sprung', 'w')")
    done = replay(
        lambda claims: first(claims["pp-b-ratio"], "witness")["witness"].update(algorithm="trap.py:X")
    )
    assert done.code == 1
    assert not (tmp_path / "sprung").exists()


def test_without_any_solver_it_rechecks_the_rest_and_says_so(saved, tmp_path):
    (tmp_path / "results.json").write_text(json.dumps(saved))
    blocked = "import sys; sys.modules.update(dict.fromkeys(['z3', 'cvc5', 'cvxpy', 'highspy']))"
    program = [sys.executable, "-c", f"{blocked}; from okpverify.cli.main import main; main()"]
    done = subprocess.run([*program, "replay", tmp_path], capture_output=True, text=True)
    assert done.returncode == 3
    assert "LP certificates" in done.stdout
    assert "z3 is not installed" in done.stdout


@pytest.mark.parametrize("command", ["replay", "report"])
@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[: len(text) // 2], "truncated"),
        (lambda text: text.replace('"format": 3', '"format": 4'), "newer"),
        (lambda text: text.replace('"role": "paper"', '"role": 5', 1), "$.claims[0].role"),
        (lambda text: "[]", "not an okpverify results file"),
        (lambda text: "[" * 10**5, "nested"),
    ],
)
def test_a_damaged_file_is_bad_input(cli, saved, tmp_path, command, damage, cause):
    (tmp_path / "results.json").write_text(damage(json.dumps(saved)))
    assert cli(command, "results.json").refused(cause)


def test_a_claim_saved_in_format_2_still_replays_unless_it_is_altered(cli, root):
    saved = json.loads(gzip.decompress((root / "tests" / "claims" / "format-2-claim.json.gz").read_bytes()))
    Path("old.json").write_text(json.dumps(saved))
    assert cli("replay", "old.json", "--strict", "--jobs", 1).code == 0
    saved["claims"][0]["bound"] = "3/2"
    Path("old.json").write_text(json.dumps(saved))
    assert cli("replay", "old.json", "--jobs", 1).code in (1, 3)


def test_a_file_saved_in_format_1_still_opens_whole(cli):
    path = Path(__file__).parents[1] / "claims" / "format-1.json"
    done = cli("replay", path, "--json", "--jobs", 1)
    assert (done.code, done.json["failures"], done.json["complete"]) == (0, [], False)
    Path("altered.json").write_text(path.read_text("utf-8").replace("Integral ZCL is", "No ZCL is"), "utf-8")
    assert cli("replay", "altered.json", "--no-solver").code == 3
    shown = cli("report", path, "--json").json
    assert [shown[section] for section in ("claims", "searches", "games", "experiments")] == [2, 2, 1, 1]


def test_the_committed_report_replays(cli, root, monkeypatch):
    monkeypatch.setattr(obligations, "_installed", lambda module: module == "z3")
    done = cli("replay", root / "reports" / "paper", "--jobs", 1)
    assert done.code == 0, f"run `make report`:\n{done.out}"
