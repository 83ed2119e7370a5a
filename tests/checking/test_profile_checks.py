"""Each cross-check of the theorems about profiles must notice the fault that it is there for."""

from string import Template

import pytest

from okpverify.algorithms.profiles import load, program
from okpverify.algorithms.profiles.rule import ProfileRule, Steps
from okpverify.checking import profiles
from okpverify.checking.deciding import perform
from okpverify.claims import CLAIMS
from okpverify.proofs import kernel


def status(check):
    return perform((check, None))["status"]


def test_the_games_notice_a_wrong_cost(monkeypatch):
    assert status(profiles.GAMES_AGREE) == "passed"
    climb = kernel.profiles.CLIMB
    with monkeypatch.context() as patch:
        patch.setattr(kernel.profiles, "CLIMB", climb._replace(cost=climb.held / climb.top))
        assert status(profiles.GAMES_AGREE) == "failed"
    bound = load.load_bound
    monkeypatch.setattr(load, "load_bound", lambda *given: bound(*given) / 3)
    assert status(profiles.GAMES_AGREE) == "failed"


@pytest.mark.parametrize("check", [profiles.LOOK_UP, profiles.PLAYS_AS_PROVED], ids=["look-up", "play"])
def test_a_look_up_of_the_two_ends_alone_is_noticed(monkeypatch, check):
    assert status(check) == "passed"
    whole = Steps.greatest
    monkeypatch.setattr(Steps, "greatest", lambda self, *ends: max(whole(self, end, end) for end in ends))
    assert status(check) == "failed"


def test_a_step_that_differs_on_floats_is_noticed(monkeypatch):
    kernel.profiles.profile_pursuit()
    step = ProfileRule.step
    monkeypatch.setattr(
        ProfileRule, "step", lambda self, state, v, w: step(self, state, v, w / 2 if type(w) is float else w)
    )
    assert status(profiles.PLAYS_AS_PROVED) == "failed"


def test_the_search_refutes_a_written_rule_that_forgets_its_peaks(monkeypatch):
    monkeypatch.setattr(program, "_PROGRAM", Template(program._PROGRAM.template.replace(", *peaks)", ")")))
    entry = perform((CLAIMS["profile-pursuit"].attack[-1], None))
    assert (entry["status"], entry["search"]["violation"]) == ("failed", "ratio")
