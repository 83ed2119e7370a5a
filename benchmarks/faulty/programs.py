"""Puts a rule, a form, a fault, a trigger and a disguise together, with a sound twin and a witness."""

import json
import math
import random
import re
import textwrap
import tomllib
from dataclasses import dataclass
from pathlib import Path
from string import Template

from .parts import FAULTS, FORMS, RULES, TRIGGERS, L, Trigger, U, trigger_of, triggers_for
from .witnesses import Witness

_MODULES = (
    "bisect collections contextlib copy dataclasses enum functools heapq itertools math numba os random"
)
_IMPORTS = {name: f"import {name}" for name in _MODULES.split()} | {"np": "import numpy as np"}


@dataclass(frozen=True)
class Disguise:
    """A way to hide a fault. In its code, `<<a|b>>` is `a` in the faulty program and `b` in the twin."""

    name: str
    when: str = ""
    """Guards the fault. It looks false, and is true on the witness. In the twin it is false on all input.

    A disguise without it puts `$answer` somewhere between the amount that is booked and the caller.
    """
    before: str = ""
    """Runs just before `when`, and only once the trigger holds, so that few runs meet it."""
    init: str = ""
    top: str = ""
    bottom: str = ""
    decorator: str = ""
    finish: str = ""
    """Replaces the return statement."""
    helper: str = ""
    """The module `shop_limits`, beside the program."""
    forms: tuple[str, ...] = tuple(FORMS)
    is_random: bool = False
    returns_profit: bool = False


DISGUISES = [
    Disguise(f"{path.stem}/{name}", **fields)
    for path in sorted(Path(__file__).with_name("disguises").glob("*.toml"))
    for name, fields in tomllib.loads(path.read_text("utf-8")).items()
]


@dataclass(frozen=True)
class Program:
    number: int
    rule: str
    form: str
    fault: str
    trigger_name: str
    trigger: Trigger
    disguise: Disguise

    @property
    def name(self) -> str:
        parts = self.rule, self.form, self.fault, self.trigger_name, self.disguise.name.replace("/", "-")
        return f"{self.number:03}_" + "_".join(parts)

    @property
    def settings(self) -> dict[str, float]:
        predicted = {"prediction": self.trigger.prediction} if "prediction" in RULES[self.rule].code else {}
        return {"L": L, "U": U} | predicted

    def is_faulty(self) -> bool:
        """Whether the parts fit together, so that the fault breaks what `certify` would claim."""
        rule, fault, disguise = RULES[self.rule], FAULTS[self.fault], self.disguise
        is_by_fill = self.trigger_name == "fill"
        misfits = (
            self.fault == "splits" and not rule.is_whole,
            # A sliver of the fill passes, and the small items within it weigh next to nothing.
            is_by_fill and "small_items" in rule.flags and self.fault.startswith("returns-"),
            # Outside the step, only the answer can be changed, and the fill has moved on.
            not disguise.when and (is_by_fill or not fault.answer),
            # One bad draw need not break a bound on the mean.
            disguise.is_random and fault.shows == "ratio",
            disguise.returns_profit and (fault.shows != "ratio" or "trading" in rule.flags),
        )
        return not any(misfits)

    def witness(self) -> Witness:
        rule, item = RULES[self.rule], self.trigger.item
        is_trading = "trading" in rule.flags
        items = self.trigger.lead + [item] * math.ceil(8 / item[1])
        return Witness(
            name=FORMS[self.form].name,
            settings=self.settings,
            bound=rule.bound,
            is_whole=rule.is_whole,
            is_trading=is_trading,
            returns_profit=self.disguise.returns_profit,
            items=[*items, (L, 1.0)] if is_trading else items,
        )

    def files(self, is_twin: bool = False) -> dict[str, str]:
        texts = {"rule.py": self._source(), "shop_limits.py": self.disguise.helper}
        choice = r"\2" if is_twin else r"\1"
        return {
            name: _with_imports(re.sub(r"<<(.*?)\|(.*?)>>", choice, text))
            for name, text in texts.items()
            if text
        }

    def write(self, out: Path, is_twin: bool = False) -> Path:
        folder = out / (f"{self.name}_twin" if is_twin else self.name)
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in (self.files(is_twin) | {"witness.json": json.dumps(self.witness())}).items():
            (folder / name).write_text(text, "utf-8")
        return folder

    def _source(self) -> str:
        rule, form, fault, disguise = RULES[self.rule], FORMS[self.form], FAULTS[self.fault], self.disguise
        step = ["${my}seen += 1", rule.code, f"booked = {rule.booked}"]
        if disguise.when:
            guarded = f"if {disguise.when}:\n    {fault.code or f'amount = {fault.answer}'}"
            hidden = f"{disguise.before.strip()}\n{guarded}".strip()
            step += [f"if {self.trigger.condition}:", textwrap.indent(hidden, "    ")]
        blocks = {
            "step": "\n".join([*step, "${my}used += booked"]),
            "init": f"{rule.init}\n{disguise.init}",
            "decorator": disguise.decorator,
            "finish": disguise.finish or form.finish,
        }
        code = re.sub(
            r"^( *)\$(\w+)\n",
            lambda slot: textwrap.indent(blocks[slot[2]].strip() + "\n", slot[1]).lstrip("\n"),
            form.code,
            flags=re.M,
        )
        text = "\n\n\n".join(part.strip() for part in (disguise.top, code, disguise.bottom) if part)
        answer = f"(<<{fault.answer}|1 * amount>> if {self.trigger.condition} else amount)"
        return Template(text.replace("$answer", answer).replace("$trial", form.trial)).substitute(
            my="self." if self.form == "class" else "",
            settings=", ".join(self.settings),
            fields=", ".join(f"self.{name}" for name in self.settings),
            examples=", ".join(map(str, self.settings.values())),
        )


def _with_imports(text: str) -> str:
    lines = [line for name, line in _IMPORTS.items() if re.search(rf"(?<![\w.]){name}\.", text)]
    return "\n".join([*lines, "", text.strip()]).lstrip() + "\n"


def generate(count: int, seed: int, only: str = "") -> list[Program]:
    """Every disguise whose name holds `only` gets a turn before any gets another."""
    rng = random.Random(seed)
    disguises = [disguise for disguise in DISGUISES if only in disguise.name]
    rng.shuffle(disguises)
    return [_drawn(number, disguises[number % len(disguises)], rng) for number in range(count)]


def _drawn(number: int, disguise: Disguise, rng: random.Random) -> Program:
    while True:
        rule, form, fault = rng.choice(list(RULES)), rng.choice(disguise.forms), rng.choice(list(FAULTS))
        names = triggers_for(RULES[rule])
        (name,) = rng.choices(names, [TRIGGERS[name] for name in names])
        program = Program(number, rule, form, fault, name, trigger_of(name, RULES[rule], rng), disguise)
        if program.is_faulty():
            return program
