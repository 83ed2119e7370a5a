"""The least c of a profile as a record, the checker for it, and its words. Nothing here uses a solver."""

import hashlib
import shlex
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from okpverify.algorithms.profiles import scale
from okpverify.algorithms.profiles.chain import Chain, forbids
from okpverify.algorithms.profiles.profile import Profile
from okpverify.algorithms.profiles.staircase import MOST_RESOLUTION, MOST_STEPS, Staircase
from okpverify.evidence.commands import setting_flags
from okpverify.evidence.records.profile import (
    HardInput,
    ListedInput,
    ProfileRecord,
    ProfileVerdict,
    SavedSteps,
)
from okpverify.evidence.witness import EvidenceError
from okpverify.model.boxes import Boxes, Floats
from okpverify.model.notation import exact, spelled
from okpverify.problems.setting import Setting

_WEIGHTS = ("0.999999999", "0.000000001")
"""Each value of a listed input comes with these weights, which are 1 - EPSILON and EPSILON."""
_MOST_TOLD = 5


def profile_of(record: ProfileRecord) -> Profile:
    cap = None if record["robustness"] is None else exact(record["robustness"], "robustness")
    return Profile.of(record["profile"], Setting.of(**record["setting"]), cap)


def solved_profile(text: str, setting: Setting, cap: Fraction | None) -> ProfileRecord:
    """Finds and certifies the least c for which the profile can be kept."""
    profile = Profile.of(text, setting, cap)
    bans, kept = scale.forbidden(profile), scale.kept(profile)
    lower, upper = bans[-1].reach if bans else Fraction(0), kept.c if kept else None
    verdict = _verdict(profile, lower, upper)
    listed = scale.finite_input(profile) if verdict == "refuted" else None
    words = ["okpverify", "frontier", *setting_flags(setting), "--profile", profile.text]
    command = shlex.join(words + ([] if cap is None else ["--robustness", spelled(cap)]))
    hard_inputs: list[HardInput] = [
        {"reach": spelled(reach), "values": _spelled(chain.values, profile), "ramps": chain.ramps.tolist()}
        for reach, chain in bans
    ]
    estimate = float(f"{scale.estimate(profile).c:.6g}")
    return {
        "id": f"profile-{hashlib.sha256(command.encode(errors='replace')).hexdigest()[:10]}",
        "command": command,
        "profile": profile.text,
        "setting": setting.to_json(),
        "robustness": None if cap is None else spelled(cap),
        "verdict": verdict,
        "scale": min(max(estimate, float(lower)), float(upper or estimate)),
        "lower": float(lower),
        "upper": None if upper is None else float(upper),
        "witness": _listed(_spelled(listed.values, profile)) if listed else None,
        "certificate": {"hard_inputs": hard_inputs, "steps": _saved_steps(kept, profile) if kept else None},
    }


def _saved_steps(kept: scale.Kept, profile: Profile) -> SavedSteps:
    edges, shares, resolution = kept.steps
    return {
        "c": spelled(kept.c),
        "edges": _spelled(edges, profile),
        "shares": list(map(repr, shares.tolist())),
        "resolution": resolution,
    }


def _spelled(values: Floats, profile: Profile) -> list[str]:
    # L and U come last, since they must be spelled exactly even if the prediction rounds to the same float.
    own = {float(number): spelled(number) for number in (*profile.constants.values(), *profile.span)}
    return [own.get(value) or repr(value) for value in values.tolist()]


def _listed(values: Sequence[str]) -> ListedInput:
    return {"items": [[value, weight] for value in values for weight in _WEIGHTS]}


def _verdict(profile: Profile, lower: Fraction, upper: Fraction | None) -> ProfileVerdict:
    if profile.has_scale:
        return "proved" if upper is not None and upper <= lower * (1 + scale.GAP) else "unknown"
    return "refuted" if lower >= 1 else "proved" if upper is not None and upper <= 1 else "unknown"


def recheck_profile(record: ProfileRecord) -> None:
    """Raises EvidenceError unless the ends and the verdict follow from the hard inputs and the steps."""
    profile = profile_of(record)
    bans = [
        scale.Ban(exact(one["reach"], "reach"), _chain(one["values"], one["ramps"], profile))
        for one in record["certificate"]["hard_inputs"]
    ]
    if not scale.holds(bans, profile):
        raise EvidenceError("a hard input does not forbid every c up to its reach")
    lower = bans[-1].reach if bans else Fraction(0)
    steps = record["certificate"]["steps"]
    upper = None if steps is None else _kept_scale(steps, profile)
    if record["lower"] != float(lower) or record["upper"] != (None if upper is None else float(upper)):
        raise EvidenceError("lower and upper are not the ends that its hard inputs and its steps give")
    if not record["lower"] <= record["scale"] <= (record["upper"] or record["scale"]):
        raise EvidenceError("scale does not lie between lower and upper")
    if record["verdict"] != (verdict := _verdict(profile, lower, upper)):
        raise EvidenceError(f"its verdict is {record['verdict']}, but its ends give {verdict}")
    if (witness := record["witness"]) is not None:
        values = [value for value, _ in witness["items"][::2]]
        chain = _chain(values, [False] * (len(values) - 1), profile)
        if verdict != "refuted" or witness != _listed(values) or not forbids(chain, profile, Boxes.of(1)):
            raise EvidenceError("its witness does not forbid the profile")


def _rising(texts: Sequence[str], profile: Profile, what: str) -> Floats:
    values = [exact(text, what) for text in texts]
    if not values or any(a > b for a, b in pairwise([profile.span[0], *values, profile.span[1]])):
        raise EvidenceError(f"{what} do not rise within the range")
    return np.array([float(value) for value in values])


def _chain(values: Sequence[str], ramps: Sequence[bool], profile: Profile) -> Chain:
    if len(ramps) != len(values) - 1:
        raise EvidenceError("a hard input needs one entry of ramps between each two values")
    return Chain(_rising(values, profile, "the values of a hard input"), np.array(ramps, bool))


def _kept_scale(saved: SavedSteps, profile: Profile) -> Fraction:
    c, shares = exact(saved["c"], "c"), np.array([float(exact(one, "a share")) for one in saved["shares"]])
    steps = Staircase(_rising(saved["edges"], profile, "the steps' edges"), shares, saved["resolution"])
    fits = 0 < len(shares) == len(steps.edges) - 1 <= 4 * MOST_STEPS
    if not (fits and 1 <= steps.resolution <= MOST_RESOLUTION and c > 0):
        raise EvidenceError("the steps have the wrong number of shares, resolution or c")
    profile.validate(c)
    if not steps.covers(profile, c):
        raise EvidenceError("the steps do not lie above the profile on the whole range")
    if (load := steps.load()) is None or load > 1:
        raise EvidenceError("the steps are not shown to fit the knapsack")
    return c


def narration(record: ProfileRecord) -> list[str]:
    """Returns the answer, and then what each end rests on."""
    has_scale, lower, upper = profile_of(record).has_scale, record["lower"], record["upper"]
    estimate = f"{record['scale']:#.4g}".rstrip(".")
    answers = {
        (True, "proved"): f"The least c is {estimate}. No algorithm, even a randomized one, does better.",
        (True, "unknown"): f"The least c is about {estimate}, but could not be certified to within 0.1%.",
        (False, "proved"): "This profile can be kept.",
        (False, "refuted"): "This profile cannot be kept by any algorithm, even a randomized one.",
        (False, "unknown"): "This profile is too close to the limit to tell whether it can be kept.",
    }
    lines = [answers.get((has_scale, record["verdict"]), "")]
    scaled = "c = {:.7g}" if has_scale else "{:.7g} times the profile"
    if inputs := record["certificate"]["hard_inputs"]:
        others = f" With {len(inputs) - 1} other inputs, it" if inputs[1:] else " It"
        lines.append(f"The hard input {_route(inputs[-1])}.{others} forbids {scaled.format(lower)} and less.")
        lines.append("It sends each value twice, with the weights 1 − ε and then ε.")
    if upper and (steps := record["certificate"]["steps"]):
        lines.append(f"Pursuit keeps {scaled.format(upper)}, by a profile of {len(steps['shares']):,} steps.")
    return lines


def _route(hard: HardInput) -> str:
    values = [f"{float(exact(value)):.6g}" for value in hard["values"]]
    legs = [
        f"{'ramps' if ramps else 'jumps'} to {end}"
        for ramps, end in zip(hard["ramps"], values[1:], strict=False)
    ]
    if len(legs) > _MOST_TOLD:
        legs = [
            *legs[: _MOST_TOLD - 1],
            f"goes on to {values[-1]} in {len(legs) - _MOST_TOLD + 1} more moves",
        ]
    *first, last = [f"starts at {values[0]}", *legs]
    return f"{', '.join(first)} and {last}" if first else f"has the one value {values[0]}"
