"""Rendering the page. Jinja escapes every saved text; only markup made in this package is marked safe."""

import base64
import json
import re
from hashlib import sha256
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from okpverify.evidence import narration, verdicts
from okpverify.evidence.trust import TRUSTED
from okpverify.evidence.witness import Record
from okpverify.model.integral import TooHardError, integral_optimum
from okpverify.model.items import make_items
from okpverify.model.setting import Setting
from okpverify.proofs import curves
from okpverify.report import figures, latex, mathematics, plots

ATTACHMENT_BYTES = 2_400_000
"""The most that figures and downloads add to the page. The rest are linked as files beside it."""
MAX_EXACT_PREFIXES = 200
EXPLORED = (
    *("zcl_ratio", "point_balance", "ipa_with_zcl", "bounded_values", "mix_consistency", "mix_sharp"),
    *("mix_robustness", "frontier", *plots.FRONTIER_CURVES),
)
_MEDIA = {"svg": "image/svg+xml", "pdf": "application/pdf", "json": "application/json", "tex": "text/x-tex"}


def slug(text: str) -> str:
    """Safe as a file name and as an anchor, and different for different texts."""
    plain = re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")[:60]
    return (
        plain
        if plain == text
        else f"{plain}-{sha256(text.encode(errors='replace')).hexdigest()[:8]}".lstrip("-")
    )


class Page:
    def __init__(self, results: Record) -> None:
        self.results = results
        self.files: dict[str, bytes] = {}
        """What goes beside the page, by relative path."""
        self._room = ATTACHMENT_BYTES
        self._bounds: dict[str, int] = {}

    def html(self) -> str:
        claims = self.results["claims"]
        derived = plots.derived_curves(claims)
        environment = Environment(
            loader=PackageLoader("okpverify.report"),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        environment.filters.update(
            slug=slug,
            typeset=_typeset,
            number=_number,
            tree=mathematics.tree_mathml,
            formula=mathematics.statement_mathml,
        )
        environment.globals.update(
            page=self, narration=narration, verdicts=verdicts, plots=plots, TRUSTED=TRUSTED
        )
        if claims:
            self.files["claims.tex"] = latex.claims_table(claims).encode()
        explorable = set(EXPLORED) <= derived.keys()
        body = environment.get_template("body.html").render(**self.results, explorable=explorable)
        script = self._script({name: derived[name] for name in EXPLORED} if explorable else {})
        return environment.get_template("page.html").render(
            body=Markup(body),
            style=Markup(_asset("style.css")),
            script=Markup(script),
            script_hash=base64.b64encode(sha256(script.encode()).digest()).decode(),
        )

    def link(self, path: str) -> str:
        """The file as a data address while there is room, so that the page works alone."""
        address = (
            f"data:{_MEDIA[path.rpartition('.')[2]]};base64,{base64.b64encode(self.files[path]).decode()}"
        )
        return address if self._fits(address) else path

    def figure(self, description: Record) -> Record:
        drawn, name = figures.draw(description), slug(description["name"])
        self.files |= {f"figures/{name}.svg": drawn.svg, f"figures/{name}.pdf": drawn.pdf}
        inline = drawn.inline
        self._room -= len(inline)
        return {"name": name, "inline": Markup(inline)}

    def witness(self, witness: Record) -> Record:
        """What the stepper needs. Its download holds the items, so the page keeps them only once."""
        text = json.dumps(witness, separators=(",", ":")).encode()
        name = f"witness-{sha256(text).hexdigest()[:8]}.json"
        self.files[path := f"witnesses/{name}"] = text
        if (address := self.link(path)) != path:
            del self.files[path]
        setting = Setting.of(**witness["setting"])
        context = {
            "variables": {name: float(given) for name, given in setting.variables().items()},
            "bound": self._bounds.setdefault(witness["bound"], len(self._bounds))
            if witness["bound"]
            else None,
            "optima": _integral_optima(witness) if setting.integral else None,
        }
        return {"name": name, "address": address, "context": json.dumps(context), "embedded": address != path}

    def _fits(self, text: str) -> bool:
        fits = len(text) <= self._room
        self._room -= len(text) * fits
        return fits

    def _script(self, derived: dict[str, Any]) -> str:
        named = ",\n".join(
            f"{name}: {mathematics.javascript(curves.formulas.decode(tree))}"
            for name, tree in derived.items()
        )
        bounds = ",\n".join(map(_bound_function, self._bounds))
        generated = f'"use strict";\nconst CURVES = {{\n{named}\n}};\nconst BOUNDS = [\n{bounds}\n];\n'
        generated += f"const COLOURS = {json.dumps(figures.COLOURS)};\n"
        return generated + "".join(map(_asset, ("controls.js", "stepper.js", "explorer.js")))


def _bound_function(text: str) -> str:
    try:
        return mathematics.javascript(curves.formulas.from_bound(text))
    except (ValueError, TypeError, NotImplementedError):
        return "v => NaN"


def _integral_optima(witness: Record) -> list[float] | None:
    """For each prefix, where that is quick. The page otherwise shows the fractional optimum, and says so."""
    if len(witness["items"]) > MAX_EXACT_PREFIXES:
        return None
    items = make_items(witness["items"])
    try:
        return [float(integral_optimum(items[: end + 1], 5000)) for end in range(len(items))]
    except TooHardError:
        return None


def _asset(name: str) -> str:
    return (files("okpverify.report") / "assets" / name).read_text(encoding="utf-8")


def _typeset(text: str) -> str:
    """Proper signs for a claim's sentences, with no line break beside them."""
    for typed, sign in (("<=", "≤"), (">=", "≥"), ("-", "−"), ("+", "+"), ("=", "=")):
        text = text.replace(f" {typed} ", f"\N{NO-BREAK SPACE}{sign}\N{NO-BREAK SPACE}")
    return text


def _number(figure: Any) -> str:
    return (
        "–"
        if figure is None
        else "∞"
        if figure == "inf"
        else f"{figure:.6g}"
        if isinstance(figure, float)
        else str(figure)
    )
