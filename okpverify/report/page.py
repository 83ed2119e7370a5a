"""Rendering the page. Jinja escapes every saved text; only markup made in this package is marked safe."""

import base64
import json
import re
from collections.abc import Callable, Mapping
from hashlib import sha256
from importlib.resources import files
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from okpverify.evidence import certifications, commands, narration, surveys, verdicts
from okpverify.evidence.precedence import key_of
from okpverify.evidence.records import Filed
from okpverify.evidence.records.claim import ClaimRecord
from okpverify.evidence.records.drawing import Drawing
from okpverify.evidence.records.results import Results, Section
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.results import document, whole
from okpverify.execution.fingerprint import source_digest
from okpverify.model.integral import TooHardError, integral_optimum
from okpverify.model.items import make_items
from okpverify.model.parts import PartError, abridged
from okpverify.model.text import plural, without_controls
from okpverify.problems.setting import Setting
from okpverify.report import filters, javascript, latex, mathematics, plots, profiles, sweeps, wording
from okpverify.report.listing import Listing
from okpverify.report.reuse import Needs, Part, marked, reusable_parts
from okpverify.report.theorems import survey_figure, theorem_of
from okpverify.report.thresholds import threshold_figure

ATTACHMENT_BYTES = 2_400_000
"""The most that figures and downloads add to the page. The rest are linked as files beside it."""
MAX_EXACT_PREFIXES = 200
EXPLORED = (
    *("zcl_ratio", "point_balance", "ipa_with_zcl", "bounded_values", "mix_consistency", "mix_sharp"),
    *("mix_robustness", "frontier", *plots.FRONTIER_CURVES),
)
_MEDIA = {"svg": "image/svg+xml", "pdf": "application/pdf", "json": "application/json", "tex": "text/x-tex"}


def slug(text: str) -> str:
    """Returns a name that is safe for a file and an anchor, and differs for different texts."""
    plain = re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")[:60]
    return (
        plain
        if plain == text
        else f"{plain}-{sha256(text.encode(errors='replace')).hexdigest()[:8]}".lstrip("-")
    )


class Stepper(NamedTuple):
    name: str
    address: str
    context: str
    embedded: bool


class Page:
    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        """The files that go beside the page, by relative path."""
        self._made: dict[str, Part] = {}
        self._reusable: Mapping[str, Part] = {}
        self._listing, self._folder = Listing(document(), []), Path()
        self._needs, self._environment = Needs(), _environment(self)
        templates = sorted((files("okpverify.report") / "templates").iterdir(), key=lambda file: file.name)
        sources = source_digest() + "".join(file.read_text(encoding="utf-8") for file in templates)
        self._version = sha256(sources.encode()).hexdigest()

    def draft(self, claim: ClaimRecord) -> None:
        """Makes a claim's part ahead of `html`, which uses it if the claim is still shown the same."""
        self.files, self._needs = {}, Needs()
        self._environment.get_template("claim.html").render(claim=claim, claims=[claim], coq=[])

    def html(self, results: Results, listing: Listing, earlier: Path | None = None) -> str:
        """Returns the page. What the `earlier` page already shows of unchanged records is taken over."""
        self._listing, self._folder = listing, earlier.parent if earlier else Path()
        claims = results["claims"]
        derived = plots.derived_curves(claims)
        self._needs, self._reusable = Needs(), {**self._made, **(reusable_parts(earlier) if earlier else {})}
        self.files = {"claims.tex": latex.claims_text(claims).encode()} if claims else {}
        explorable = set(EXPLORED) <= derived.keys()
        body = self._environment.get_template("body.html").render(
            **results, listing=listing, explorable=explorable
        )
        script = self._script({name: derived[name] for name in EXPLORED} if explorable else {})
        return self._environment.get_template("page.html").render(
            body=Markup(without_controls(body)),
            style=Markup(_asset("style.css")),
            script=Markup(script),
            script_hash=base64.b64encode(sha256(script.encode()).digest()).decode(),
        )

    def part(self, *shown: Any, caller: Callable[[], str]) -> Markup:
        """Renders a template's slow call block, or reuses it. Its output must follow from `shown` alone."""
        key = sha256(json.dumps([self._version, shown]).encode()).hexdigest()[:24]
        part = self._reusable.get(key)
        if part and part.needs.attached_bytes <= self._room():
            self._needs += part.needs
            self.files |= part.unwritten
        else:
            before = self._needs
            html = caller()
            needs = self._needs - before
            unwritten = {name: self.files[name] for name in needs.files if name in self.files}
            part = self._made[key] = Part(needs, html, unwritten)
        return Markup(marked(key, part))

    def record(self, section: Section, record: Filed, caller: Callable[[Filed], str]) -> Markup:
        """Renders a whole record with a call block, or reuses that. Only the first needs its part."""
        key, folders = key_of(section, record), self._listing.folders
        if key not in self._listing.unreadable:
            try:
                return self.part(abridged(record), caller=lambda: caller(whole(section, record, folders)))
            except PartError as error:
                self._listing.unreadable[key] = str(error)
        notice = Markup('<p class="alert">This result of <code>{}</code> cannot be shown: {}.</p>')
        return notice.format(record["command"], self._listing.unreadable[key])

    def link(self, path: str) -> str:
        """Returns the file as a data address while there is room, so the page works alone, or its path."""
        # The files of a figure that was taken over are already beside the page.
        content = self.files[path] if path in self.files else (self._folder / path).read_bytes()
        address = f"data:{_MEDIA[path.rpartition('.')[2]]};base64,{base64.b64encode(content).decode()}"
        if len(address) > self._room():
            return path
        self._needs += Needs(attached_bytes=len(address))
        return address

    def figure_name(self, description: Drawing, owner: str) -> str:
        """Names a figure. If an earlier one has that name, it adds the end of its owner's id."""
        name = slug(description["name"])
        return slug(f"{name}-{owner[-6:]}") if f"figures/{name}.svg" in self._needs.files else name

    def figure(self, description: Drawing, name: str) -> Markup:
        from okpverify.report.figures import draw

        drawn = draw(description, name)
        self.files |= (made := {f"figures/{name}.svg": drawn.svg, f"figures/{name}.pdf": drawn.pdf})
        self._needs += Needs(files=list(made), drawn_bytes=len(drawn.inline))
        return Markup(drawn.inline)

    def witness(self, witness: WitnessRecord) -> Stepper:
        """Returns what the page's stepper needs of a witness. Only its download holds the items."""
        text = json.dumps(witness, separators=(",", ":")).encode()
        name = f"witness-{sha256(text).hexdigest()[:8]}.json"
        self.files[path := f"witnesses/{name}"] = text
        if (address := self.link(path)) != path:
            del self.files[path]
        else:
            self._needs += Needs(files=[path])
        if witness["bound"]:
            self._needs += Needs(bounds=[witness["bound"]])
        setting = Setting.of(**witness["setting"])
        context = {
            "variables": {name: float(given) for name, given in setting.variables().items()},
            "promised": setting.promised and list(map(float, setting.promised)),
            "optima": _prefix_optima(setting, witness),
            "trade": _terms_of_trade(setting) if setting.problem.has_deadline else None,
        }
        return Stepper(name, address, json.dumps(context), embedded=address != path)

    def _room(self) -> int:
        return max(0, ATTACHMENT_BYTES - self._needs.drawn_bytes - self._needs.attached_bytes)

    def _script(self, derived: dict[str, Any]) -> str:
        named = ",\n".join(f"{name}: {javascript.curve_function(tree)}" for name, tree in derived.items())
        bounds = ",\n".join(
            f"[{javascript.literal(text)}, {javascript.bound_function(text)}]"
            for text in dict.fromkeys(self._needs.bounds)
        )
        generated = (
            f'"use strict";\nconst CURVES = {{\n{named}\n}};\nconst BOUNDS = new Map([\n{bounds}\n]);\n'
        )
        generated += f"const COLOURS = {json.dumps(plots.COLOURS)};\n"
        return generated + "".join(map(_asset, ("controls.js", "stepper.js", "explorer.js")))


def _environment(page: Page) -> Environment:
    environment = Environment(
        loader=PackageLoader("okpverify.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        slug=slug,
        typeset=filters.typeset,
        mathematical=filters.mathematical,
        by_lemma=filters.by_lemma,
        number=filters.number,
        tree=mathematics.tree_mathml,
        formula=mathematics.statement_mathml,
    )
    environment.tests.update(answered=filters.is_answered)
    environment.globals.update(
        page=page,
        plural=plural,
        narration=narration,
        certified=certifications,
        surveys=surveys,
        survey_figure=survey_figure,
        theorem_of=theorem_of,
        threshold_figure=threshold_figure,
        profiled=profiles,
        swept=sweeps,
        verdicts=verdicts,
        wording=wording,
        play_command=commands.play_command,
        plots=plots,
        trusted_facts=filters.trusted_facts,
    )
    return environment


def _terms_of_trade(setting: Setting) -> dict[str, Any]:
    problem, words = setting.problem.in_floats, setting.problem.words
    return {
        "sign": problem.sense.sign,
        "units": problem.capacity,
        "rate": problem.weight,
        "leastLength": setting.problem.least_length,
        "switchingCost": float(setting.switching_cost or 0),
        "taken": words.taken.capitalize(),
        "result": words.result.capitalize(),
    }


def _prefix_optima(setting: Setting, witness: WitnessRecord) -> list[float | None] | None:
    """Returns each prefix's optimum if that is quick, where the page itself can only find a limit on it."""
    problem = setting.problem
    if len(witness["items"]) > MAX_EXACT_PREFIXES or not (
        problem.packs_whole_items or setting.switching_cost
    ):
        return None
    items = make_items(witness["items"])
    if not problem.packs_whole_items:
        ends = range(1, len(items) + 1)
        return [
            float(problem.optimum(items[:end]).profit) if end >= problem.least_length else None
            for end in ends
        ]
    loads, profits = accumulate(weight for _, weight in items), accumulate(v * w for v, w in items)
    try:
        return [
            float(profit if load <= 1 else integral_optimum(items[:end], 5000))
            for end, (load, profit) in enumerate(zip(loads, profits, strict=True), 1)
        ]
    except TooHardError:
        return None


def _asset(name: str) -> str:
    return (files("okpverify.report") / "assets" / name).read_text(encoding="utf-8")
