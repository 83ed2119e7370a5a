import json
import re
import subprocess
import sys

import pytest

from okpverify.algorithms.catalogue import complete, guarantee
from okpverify.claims import fr2int, ipa, mix, pp_a, pp_b, pp_n, zcl
from okpverify.evidence.results import load_results
from okpverify.evidence.trust import TRUSTED
from okpverify.model.bound import Bound
from okpverify.problems.setting import Setting


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    """The main job, run in a folder whose own modules have the names of ours."""
    folder = tmp_path_factory.mktemp("check")
    (folder / "proofs.py").write_text("raise SystemExit('the user\\'s proofs.py was imported')")
    (folder / "adversaries").mkdir()
    (folder / "adversaries" / "__init__.py").write_text(
        "raise SystemExit('the user\\'s package was imported')"
    )
    done = subprocess.run(
        [sys.executable, "-m", "okpverify", "check", "--json"], cwd=folder, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == load_results(folder / "reports" / "latest")
    assert (folder / "reports" / "latest" / "index.html").exists()
    return {claim["id"]: claim for claim in json.loads(done.stdout)["claims"]}


def test_exactly_the_errata_and_the_scope_claim_are_refuted(checked):
    unproved = {name: claim["verdict"] for name, claim in checked.items() if claim["verdict"] != "proved"}
    refuted = ("zcl-integral-finite", "mix-uncapped", "tradeoff-additive", "frequency-interval")
    assert unproved == dict.fromkeys(refuted, "refuted")


def test_the_committed_report_has_the_current_verdicts(checked, root):
    committed = load_results(root / "reports" / "paper")["claims"]
    assert {c["id"]: c["verdict"] for c in committed} == {name: c["verdict"] for name, c in checked.items()}


def test_every_proof_has_a_twin_that_fails_and_hypotheses_that_can_be_met(checked):
    for claim in checked.values():
        items = [item for entry in claim["evidence"] for item in entry.get("obligations", [])]
        if claim["verdict"] == "proved":
            assert {item["purpose"] for item in items if item["answer"] == "sat"} == {"twin", "satisfiable"}


def test_every_erratum_comes_with_a_checked_repair(checked):
    for claim in checked.values():
        assert (claim["role"] == "erratum") == any(
            entry["bearing"] == "repair" for entry in claim["evidence"]
        )


def test_reference_figures(checked):
    assert checked["zcl-integral-finite"]["worst"]["ratio"] == pytest.approx(200 / 117)
    witnesses = [entry["witness"] for entry in checked["mix-uncapped"]["evidence"] if "witness" in entry]
    assert [witness["used"] for witness in witnesses[:2]] == [1.5, 2]
    assert witnesses[3]["amounts"] == [1, 1, -0.5]
    assert (witnesses[4]["ratio"], witnesses[4]["bound_value"]) == pytest.approx((500, 15.8155), rel=1e-5)
    assert re.search(r"37\.50.*56\.92", checked["tradeoff-asymptotic"]["evidence"][-1]["finding"])


def test_the_docs_list_exactly_the_claims_and_the_facts_that_they_trust(checked, root):
    def first_column(page):
        return set(
            re.findall(r"^\| `([a-z0-9-]+)` \|", (root / "docs" / page).read_text(encoding="utf-8"), re.M)
        )

    assert (
        {fact for claim in checked.values() for fact in claim["trusted"]}
        == TRUSTED.keys()
        == first_column("trust.md")
    )
    assert checked.keys() <= first_column("claims.md")


@pytest.mark.parametrize(
    ("name", "flags", "proved", "extra"),
    [
        ("pp-b", {}, pp_b.BOUND, {}),
        ("pp-a", {}, pp_a.BOUND, {}),
        ("pp-n", {}, pp_n.BOUND, {}),
        ("zcl", {}, zcl.ALPHA, {}),
        ("zcl", {"integral": True}, zcl.INTEGRAL_BOUND, {}),
        ("ipa", {"prediction": None, "interval": (2, 5)}, ipa.BOUND, {}),
        ("mix", {"params": {"trust": 0.3}}, mix.SHARP, {"c": 1.25}),
        ("mix", {"params": {"trust": 0.3}, "untrusted": True}, mix.ROBUSTNESS, {}),
        ("fr2int", {"params": {"delta": 1}}, fr2int.BOUND, {"gamma": 1.25, "K": 4}),
    ],
)
def test_the_guarantee_that_commands_use_is_the_one_proved(name, flags, proved, extra):
    setting = complete(name, Setting.of(**{"range": (1, 10), "prediction": 3, "max_weight": 0.01, **flags}))
    named = {**setting.variables(), "omega": 0.25, **extra}
    named["alpha"] = Bound(zcl.ALPHA)(named, float)
    assert Bound(guarantee(name, setting))(named, float) == pytest.approx(Bound(proved)(named, float))


def test_a_solver_that_gives_up_proves_nothing(cli):
    done = cli("check", "zcl-ratio", "--resource-limit", 1, "--jobs", 1, "--json")
    claim = done.json["claims"][0]
    assert (done.code, claim["verdict"]) == (1, "unknown")
    assert "gave up" in claim["reason"]


def test_the_table_and_the_list(cli):
    assert re.search(
        r"verdict +worst ratio +its bound +paper\n-+\n"
        r"zcl-integral-finite +refuted +1\.7094 +1\.69315 +Lemma A\.3",
        cli("check", "zcl-integral-finite").out,
    )
    listed = cli("check", "--list", "pp-b-ratio", "mix-uncapped").out
    assert re.search(
        r"claim +expected +role.*pp-b-ratio +proved .*mix-uncapped +refuted +erratum", listed, re.S
    )
    assert cli("check", "--list", "mix-uncapped", "--json").json["claims"][0]["expected"] == "refuted"


def test_a_mistyped_claim_is_refused_before_a_scheduler_is_asked(cli):
    assert cli("check", "pp-a", "--scheduler", "no address").refused("unknown claim")


def test_a_worker_that_proves_theorems_loads_no_other_library():
    script = (
        "import sys; from okpverify.claims import CLAIMS; from okpverify.checking.deciding import perform;"
        "assert perform((CLAIMS['zcl-ratio'].theorem, None))['status'] == 'passed';"
        "print({'sympy', 'cvxpy', 'numpy', 'hypothesis', 'okpverify.usercode'} & sys.modules.keys())"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


def test_an_unreadable_results_file_is_never_overwritten(cli, tmp_path):
    (tmp_path / "results.json").write_text("precious")
    assert cli("check", "pp-b-ratio", "--out", tmp_path).refused("results.json")
    assert (tmp_path / "results.json").read_text() == "precious"
