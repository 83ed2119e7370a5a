"""Every entry of the table of models, and every operator, against CPython on drawn arguments.

An argument is built twice: for real, and for the interpreter, with variables for some of its numbers.
Wherever the model gives an answer, CPython must raise nothing and must agree with it on the value, on the
type, and on what becomes of the arguments.
"""

import collections
import configparser
import copy
import dataclasses
import functools
import importlib
import io
import itertools
import logging
import math
import operator
import threading
from collections.abc import Iterator, ValuesView
from contextlib import suppress
from fractions import Fraction
from inspect import Parameter
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from okpverify.model.bound import lambert_w
from okpverify.proofs.certify.interpreter.data.ambient import Stamp
from okpverify.proofs.certify.interpreter.data.columns import LENGTH, Column, Either, Trail
from okpverify.proofs.certify.interpreter.data.forms import variable
from okpverify.proofs.certify.interpreter.data.grids import Grid
from okpverify.proofs.certify.interpreter.data.numbers import Boxed, Complex, Number, form_of
from okpverify.proofs.certify.interpreter.data.paths import Path, UnmodelledError, current
from okpverify.proofs.certify.interpreter.data.rows import Row
from okpverify.proofs.certify.interpreter.data.tables import Table
from okpverify.proofs.certify.interpreter.data.unknowns import UNSET, Total, Undefined, Unknown, blurred
from okpverify.proofs.certify.interpreter.data.values import Instance, Lock, Partial
from okpverify.proofs.certify.interpreter.extraction.items import Interpreter, Knowledge
from okpverify.proofs.certify.interpreter.language.expressions import OPERATORS
from okpverify.proofs.certify.interpreter.language.handlers import Context
from okpverify.proofs.certify.interpreter.language.operations import Cursor
from okpverify.proofs.certify.interpreter.models import TABLE, scans
from okpverify.proofs.certify.interpreter.models.entry import Entry, Style
from okpverify.proofs.certify.interpreter.models.gate import MODELS, model_of, real_function
from okpverify.proofs.certify.interpreter.models.kinds import KINDS
from okpverify.proofs.certify.interpreter.models.outputs import Sheet

pytestmark = pytest.mark.filterwarnings("ignore")
ITEMS, EXAMPLES = 2, 15


@dataclasses.dataclass(frozen=True)
class Variable:
    value: float
    is_sure: bool
    """Whether the interpreter is told if it is an int or a float."""


@dataclasses.dataclass(frozen=True)
class Made:
    """`how` is the real type, or "column", "array column", "unfollowed" or "derived"."""

    how: object
    parts: object


@dataclasses.dataclass
class Record:
    a: float = 1.0


def made(how, parts):
    return parts.map(functools.partial(Made, how))


def short_queue(entries):
    return collections.deque(entries, 2)


def tally(pairs):
    return collections.defaultdict(float, pairs)


def loose_values(pairs):
    """For the interpreter, the order of its dict is not known."""
    return dict(pairs).values()


def variables(values):
    return [Variable(value, is_sure) for value in values for is_sure in (True, False)]


INTS, FLOATS = [2, 1, 0, 3, -1], [2.5, 0.5, 1.0, 0.0, -1.5, 4.0]
NUMBER = st.sampled_from([*FLOATS, *variables(FLOATS), *INTS, *variables(INTS), math.inf])
WHOLE = st.sampled_from([*INTS, *(Variable(value, True) for value in INTS)])
CONSTANT, FLAG = st.sampled_from([0.5, 2.5, 2, 1, 0.25, 0, -1.5]), st.booleans()
TEXT = st.sampled_from(["a", "1", "", " A ", ".2f", ".2", "d", "{}", "{:.2} {}", "%d", "%s %s"])
SCALAR = st.one_of(NUMBER, FLAG, TEXT, st.sampled_from([None, math.nan]))
ENTRIES = st.one_of(
    st.lists(NUMBER, min_size=ITEMS, max_size=ITEMS),
    st.sampled_from(
        [[0.5, 2.5], [1, 2], [True, False], [0, 0.5], [True, 2], [], [1], [0.5, 1, 4.0], [math.nan, 1]]
    ),
)
PAIR = st.one_of(
    st.lists(NUMBER, min_size=ITEMS, max_size=ITEMS), st.lists(FLAG, min_size=ITEMS, max_size=ITEMS)
)
NESTED = st.sampled_from([[(1, 2.5), ("a", 0)], ["a", "1"], [None, 1], [Made(list, [1]), Made(list, [2])]])
LIST, COLUMN = made(list, ENTRIES | NESTED), made("column", PAIR)
ARRAY = made(np.array, ENTRIES) | made("array column", PAIR)
SEQUENCE = st.one_of(LIST, ARRAY, COLUMN, ENTRIES.map(tuple), st.just(range(ITEMS)))
KEYS = st.lists(st.sampled_from([1, 2.5, "a", 0]), max_size=3)
PAIRS = KEYS.map(lambda keys: [(key, at) for at, key in enumerate(keys)])
DICT = made(dict, PAIRS) | made(collections.Counter, KEYS) | made(tally, PAIRS)
ITERATOR, OBJECT = made(iter, ENTRIES), st.sampled_from([Record(), SimpleNamespace(a=2)])
DRAWN = {
    "number": NUMBER,
    "whole": WHOLE | st.just(LENGTH),
    "constant": CONSTANT,
    "count": st.sampled_from(INTS),
    "flag": FLAG,
    "complex": st.just(np.complex128(0.5)),
    "nan": st.just(math.nan),
    "unfollowed": made("unfollowed", CONSTANT),
    "None": st.none(),
    "text": TEXT,
    "message": TEXT | made("unfollowed", TEXT),
    "name": st.sampled_from(["a", "b"]),
    "list": LIST,
    "column": COLUMN,
    "shortened": made("shortened column", st.lists(NUMBER, min_size=1, max_size=1)),
    "trace": made("column with a head", st.lists(NUMBER, min_size=ITEMS + 1, max_size=ITEMS + 1)),
    "headed": st.nothing(),
    "array": ARRAY,
    "grid": made("column grid", st.sampled_from([[(1.5, 2), (0.5, 4.0)], [(1, 2), (0, 3)], [(2.5,), (1,)]])),
    "arrays": st.lists(ARRAY | COLUMN | NUMBER, min_size=1, max_size=2).map(tuple)
    | st.sampled_from([(Made("array column", [True, False]),), (Made("array column", [0.5, 2.5]),), (2.5,)]),
    "plane": st.sampled_from([(LENGTH, 2), (2, LENGTH), (-1, 2), (-1, 1), (1, 2)]),
    "dtypes": st.sampled_from([(float,), (int,), (float, int)]),
    "ufunc": st.sampled_from([np.maximum, np.minimum, np.add, np.multiply, np.logical_or, np.subtract]),
    "undefined": st.just(Made("undefined", math.inf)),
    "sequence": SEQUENCE,
    "constants": made(list, st.lists(CONSTANT, max_size=3)) | st.sampled_from([(), (0.5, 2.5)]),
    "series": COLUMN | made("array column", PAIR) | made("int column", st.sampled_from([[0, 2], [1, -1]])),
    "derived": made("derived", st.lists(CONSTANT, min_size=1, max_size=3)),
    "iterator": ITERATOR,
    "iterable": st.one_of(SEQUENCE, ITERATOR, DICT, TEXT),
    "tuple": ENTRIES.map(tuple),
    "fixed": st.one_of(LIST, made(np.array, ENTRIES), ENTRIES.map(tuple), ITERATOR, DICT, TEXT),
    "dict": DICT,
    "Counter": made(collections.Counter, KEYS),
    "defaultdict": made(tally, PAIRS),
    "set": made(set, KEYS),
    "frozenset": made(frozenset, KEYS),
    "deque": made(collections.deque, ENTRIES | NESTED) | made(short_queue, ENTRIES),
    "unordered": made(set, KEYS) | made(loose_values, PAIRS),
    "counter": st.just(Made(itertools.count, None)),
    "shape": WHOLE | st.sampled_from([LENGTH, (2,), (LENGTH,)]),
    "dtype": st.sampled_from([float, int, bool, np.float64, np.int64, np.bool_, "float64", "int"]),
    "side": st.sampled_from(["left", "right"]),
    "ending": st.just("\n"),
    "factory": st.sampled_from([int, float]),
    "function": st.sampled_from([math.log, abs, float, math.sin, max]),
    "classes": st.sampled_from([float, int, (int, float), list, dict | tuple, str, Record, np.ndarray, bool]),
    "category": st.sampled_from([UserWarning, RuntimeWarning]),
    "object": OBJECT,
    "dataclass": st.just(Record()),
    "lock": made(threading.Lock, FLAG),
    "rlock": made(threading.RLock, FLAG),
    "logger": st.just(logging.Logger("silent", level=100)),
    "stream": st.builds(io.StringIO),
    "anything": st.one_of(SCALAR, OBJECT, SEQUENCE, DICT),
}


def calls(entry):
    """Draws the arguments and the keywords of a call that the entry's signature allows."""
    ordered, named, needed, required = [], {}, {}, 0
    more = more_named = st.just(())
    for name, parameter in entry.signature.parameters.items():
        drawn = st.one_of(DRAWN[word] for word in parameter.annotation)
        if entry.style is Style.ELEMENTWISE and parameter.kind is not Parameter.KEYWORD_ONLY:
            drawn |= SEQUENCE
        if parameter.kind is Parameter.VAR_POSITIONAL:
            more = st.lists(drawn, max_size=2)
        elif parameter.kind is Parameter.VAR_KEYWORD:
            more_named = st.dictionaries(DRAWN["name"], drawn, max_size=1)
        elif parameter.kind is Parameter.KEYWORD_ONLY:
            (needed if parameter.default is Parameter.empty else named)[name] = drawn
        else:
            is_named = parameter.kind is Parameter.POSITIONAL_OR_KEYWORD
            ordered.append((name if is_named else None, drawn))
            required += parameter.default is Parameter.empty

    @st.composite
    def call(draw):
        chosen = ordered[: draw(st.integers(required, len(ordered)))]
        arguments, keywords = [draw(drawn) for _, drawn in chosen], dict(draw(more_named))
        rest = draw(more)
        while not rest and arguments and (name := chosen[len(arguments) - 1][0]) and draw(FLAG):
            keywords[name] = arguments.pop()
        return [*arguments, *rest], keywords | draw(st.fixed_dictionaries(needed, optional=named))

    return call()


def real(thing):
    if isinstance(thing, Variable):
        return thing.value
    if type(thing) in (tuple, list):
        return type(thing)(map(real, thing))
    if not isinstance(thing, Made):
        return ITEMS if thing is LENGTH else copy.copy(thing) if hasattr(thing, "a") else thing
    if thing.how is itertools.count:
        return itertools.count()
    if thing.how in (threading.Lock, threading.RLock):
        lock = thing.how()
        assert not thing.parts or lock.acquire()
        return lock
    how = {"column": list, "derived": list, "array column": np.array, "unfollowed": lambda x: x}
    how |= {"shortened column": list, "column with a head": list}
    how |= {"column grid": np.array, "int column": np.array, "undefined": float}
    return how.get(thing.how, thing.how)(real(thing.parts))


class OneItem(Interpreter):
    """It has no state. What needs the other items is held to numpy in test_whole_arrays.py."""

    def holds_throughout(self, claim, holds):
        return False

    def scan(self, *_):
        raise UnmodelledError("needs the earlier items")


class Point(Path):
    """The path that is taken at one item, where each variable has the value that was drawn for it."""

    def __init__(self, index):
        super().__init__([], {})
        self.index, self.values = index, {"run.index": index, "run.length": ITEMS}
        self.run = OneItem(Knowledge(), self, math.inf)

    def decide(self, test):
        if isinstance(test, bool):
            return test
        return self.value(test.form) == 0 if test.is_equation else self.value(test.form) < 0

    def forbid(self, test, doing, outcome=True):
        if self.decide(test) == outcome:
            raise UnmodelledError(doing)

    def value(self, form):
        terms = form.terms.items()
        return sum(size * math.prod(self._factor(x) ** power for x, power in part) for part, size in terms)

    def _factor(self, factor):
        first, *branches = factor.args
        if factor.op == "var":
            return Fraction(self.values[first])
        if factor.op == "if":
            return self.value(branches[0 if self.decide(first) else 1])
        x = self.value(first)
        meanings = {"ln": math.log, "exp": math.exp, "floor": math.floor, "sum": Fraction, "W": lambert_w}
        return Fraction(meanings[factor.op](float(x) if factor.op == "W" else x))

    def modelled(self, thing):
        if isinstance(thing, Variable):
            self.values[name := f"x{len(self.values)}"] = thing.value
            is_int = isinstance(thing.value, int)
            return Number(variable(name), thing.is_sure and is_int, thing.is_sure and not is_int)
        if type(thing) in (tuple, list):
            return type(thing)(map(self.modelled, thing))
        if not isinstance(thing, Made):
            return self.run.shared.copy(real(thing)) if hasattr(thing, "a") else thing
        if thing.how in (dict, set, frozenset):
            return self.run.shared.copy(real(thing))
        if thing.how is itertools.count:
            return self.run.call(thing.how)
        if thing.how in (threading.Lock, threading.RLock):
            lock = self.run.call(thing.how)
            assert not thing.parts or lock.acquire()
            return lock
        parts = self.modelled(thing.parts)
        if thing.how == "shortened column":
            return Column([*parts, UNSET][self.index], short=True)
        if thing.how == "column with a head":
            trail = Trail(Column(parts[0]))
            trail.before, trail.column.entry, trail.is_finished = *parts[self.index : self.index + 2], True
            return trail
        if thing.how is short_queue:
            return self.run.call(collections.deque, Row(parts), 2)
        if thing.how is tally:
            return self.run.call(collections.defaultdict, float, Row(parts))
        if thing.how is loose_values:
            (table := Table(dict(reversed(dict(parts).items())))).is_unordered = True
            return self.run.call(self.run.attribute(table, "values"))
        if thing.how == "int column":
            return Column(parts[self.index], int)
        if thing.how == "undefined":
            return Undefined("")
        if thing.how in ("column", "array column", "column grid"):
            column = Column(parts[self.index])
            return column if thing.how == "column" else self.run.call(np.array, column)
        if thing.how in ("unfollowed", "derived"):
            return blurred(parts, "") if thing.how == "unfollowed" else Unknown("", like=[blurred(1.0, "")])
        return Row(parts) if thing.how is list else self.run.call(thing.how, Row(parts))

    def agrees(self, model, actual):
        if isinstance(model, Unknown) and model.is_numpy and not isinstance(actual, np.generic):
            return False
        if isinstance(model, Stamp):
            return type(actual) is type(model.specimen)
        if isinstance(model, Unknown):
            types = {int: int | np.integer, float: int | float | np.number, str: str, list: list | np.ndarray}
            return isinstance(actual, types.get(type(model.like), object))
        if isinstance(actual, np.ndarray) and not actual.ndim:
            return isinstance(model, Boxed) and self.agrees(model, actual.item())
        actual = actual.item() if isinstance(actual, np.generic) else actual
        if isinstance(model, Complex):
            return isinstance(actual, complex) and not actual.imag and self.agrees(model.real, actual.real)
        if isinstance(model, Number):
            is_int = isinstance(actual, int)
            fits = not (model.whole and not is_int) and not (model.floating and is_int)
            return fits and self.value(model.form) == pytest.approx(actual)
        if isinstance(model, float | complex):
            kind = float if isinstance(model, float) else complex
            return isinstance(actual, kind) and np.isclose(model, actual, equal_nan=True)
        if isinstance(model, Trail):
            return self.agrees([model.before, model.column.entry], actual[self.index : self.index + 2])
        if isinstance(model, Grid):
            parts = actual if model.axis else actual.T
            if actual.ndim != 2 or len(parts) != len(model.parts):
                return False
            return all(
                self.agrees(x, y if model.columns else y.item())
                for x, y in zip(model.parts, parts, strict=True)
            )
        if isinstance(actual, np.vectorize):
            return model.get("arguments")[0] is actual.pyfunc
        if isinstance(model, Row | Column):
            return self._has_type(model, actual) and self._has_entries(model, actual)
        if isinstance(model, Table):
            pairs = actual if isinstance(actual, dict) else dict.fromkeys(actual)
            if model.is_set == isinstance(actual, dict) or model.grows:
                return model.is_set != isinstance(actual, dict)
            is_ordered = model.is_set or list(model.fields) == list(pairs)
            return is_ordered and self._has_fields(model, pairs)
        if isinstance(model, Instance):
            return model.kind is type(actual) and self._has_fields(model, vars(actual))
        if isinstance(model, Lock):
            return type(actual) is type(threading.RLock() if model.is_reentrant else threading.Lock()) and (
                repr(actual).startswith("<locked") == (model.get("depth") > 0)
            )
        if type(model).__module__.startswith("scipy.optimize"):
            names = ("root", "converged") if hasattr(actual, "root") else ("x", "fun", "success")
            return all(self.agrees(self.run.attribute(model, x), getattr(actual, x)) for x in names)
        if isinstance(model, Sheet):
            return hasattr(actual, "writerow") and hasattr(actual, "writeheader") == (model.names is not None)
        if type(model) in (io.StringIO, logging.LoggerAdapter, configparser.ConfigParser):
            return type(actual) is type(model)
        if isinstance(model, Context):
            return hasattr(actual, "__exit__") and model.swallowed == getattr(actual, "_exceptions", ())
        if isinstance(model, operator.attrgetter | operator.itemgetter):
            return repr(model) == repr(actual)
        if isinstance(model, Partial):
            return self.agrees(model.get("arguments"), actual.args) and model.get("function") is actual.func
        if type(model) in (tuple, list):
            is_alike = type(actual) is type(model) and len(model) == len(actual)
            return is_alike and all(map(self.agrees, model, actual))
        if isinstance(model, Cursor):
            return self.agrees(list(model), list(actual))
        return isinstance(model, logging.Logger) or (type(model) is type(actual) and model == actual)

    def _has_fields(self, model, pairs):
        return model.fields.keys() == pairs.keys() and all(self.agrees(model.get(x), pairs[x]) for x in pairs)

    def _has_type(self, model, actual):
        if model.dtype:
            return isinstance(actual, np.ndarray) and (model.dtype is Either or actual.dtype == model.dtype)
        if isinstance(model, Column) and (model.checks or model.frozen):
            return not isinstance(actual, np.ndarray)
        return type(actual) is (collections.deque if getattr(model, "is_queue", False) else list)

    def _has_entries(self, model, actual):
        if isinstance(model, Row):
            return model.maxlen == getattr(actual, "maxlen", None) and self.agrees(
                model.entries(), list(actual)
            )
        if isinstance(model.size, Unknown):  # It lists the indices of some of the items.
            is_listed = self.index in list(actual)
            return self.agrees(model.entry, self.index) if is_listed else model.entry is UNSET
        if len(listed := list(actual)) != ITEMS - model.short:
            return False
        if self.index == len(listed) or (model.dtype is Either and isinstance(model.entry, bool)):
            return self.index == len(listed) or model.entry == listed[self.index]
        return self.agrees(model.entry, listed[self.index])


def is_answered(model, function, arguments, keywords):
    """Returns whether the model answers for every item. If it does, this asserts that CPython agrees."""
    outcomes = []
    for point in map(Point, range(ITEMS if "column" in repr((arguments, keywords)) else 1)):
        token = current.set(point)
        try:
            given = point.modelled([arguments, list(keywords.values())])
            result = model(point.run, *given[0], **dict(zip(keywords, given[1], strict=True)))
            result = Cursor(iter(list(result))) if isinstance(result, Cursor) else result
        except Exception:  # The interpreter makes a fault of any error.
            return False
        finally:
            current.reset(token)
        # A run that finds a loop's state changing is thrown away, and is made again with that known.
        if point.denied & point.assumed.keys() or point.run.knowledge.per_item.learnt:
            return False
        outcomes.append((point, result, given[0]))
    for point, result, after in outcomes:
        actual = real(arguments)
        answer = function(*actual, **{name: real(part) for name, part in keywords.items()})
        if isinstance(result, Total):
            assert sum(at.value(form_of(total.part)) for at, total, _ in outcomes) == pytest.approx(answer)
        token = current.set(point)
        try:
            assert point.agrees(result, answer), (result, answer)
            for mine, own in zip(after, actual, strict=True):
                assert isinstance(own, Iterator | ValuesView) or point.agrees(mine, own)
        finally:
            current.reset(token)
    return True


def hold_to_python(entry, model, function, examples):
    answered = []

    @settings(max_examples=examples, phases=[Phase.generate])
    @given(calls(entry))
    def agrees(call):
        answered.append(is_answered(model, function, *call))

    agrees()
    return any(answered)


@pytest.fixture(autouse=True)
def usual_logging(monkeypatch):
    """Python reports a badly formatted record and goes on, but pytest's handler raises."""
    monkeypatch.setattr(logging.root, "disabled", True)


# The models of `scans` need the earlier items, and are held to Python in test_whole_arrays.py.
@pytest.mark.parametrize("entry", [x for x in TABLE if x not in scans.ENTRIES], ids=lambda entry: entry.name)
def test_each_model_does_what_python_does(entry):
    pytest.importorskip(entry.name.partition(".")[0])
    with suppress(ImportError):
        importlib.import_module(entry.name.rpartition(".")[0])
    function = real_function(entry.name)
    assert model_of(function) is MODELS[entry.name]
    # A model that seldom answers gets more examples, so that none passes without having been compared.
    assert any(hold_to_python(entry, MODELS[entry.name], function, EXAMPLES * n) for n in (1, 20, 200))


@pytest.mark.parametrize("operation", OPERATORS.values(), ids=lambda operation: operation.__name__)
def test_each_operator_does_what_python_does(operation):
    kinds = "number | flag | nan | unfollowed | text | None | sequence | array | complex"
    if operation in (operator.lshift, operator.rshift):
        kinds = "count | flag | whole | array"
    entry = Entry("", f"a: {kinds}, b: {kinds}, /", operation)

    def model(run, a, b):
        return run.operate(operation, a, b)

    assert any(hold_to_python(entry, model, operation, 3 * EXAMPLES * n) for n in (1, 20, 200))


@pytest.mark.parametrize("function", [np.power, np.multiply, np.maximum, np.dot, np.sum, np.array, np.log])
def test_no_model_hides_an_overflow_of_numpys_integers(function):
    for large in (2**62, 2**70, Variable(2**62, True)):
        pair = Made(list, [large, large])
        for arguments in ([large], [pair], [large, 3], [pair, pair]):
            is_answered(model_of(function), function, arguments, {})


def test_storing_in_an_array_does_what_python_does():
    entry = Entry(
        "", "array: array | list, at: whole | flag, new: number | flag | unfollowed, /", operator.setitem
    )
    assert hold_to_python(entry, Interpreter.set_item, operator.setitem, 10 * EXAMPLES)


def test_a_wrong_model_is_caught():
    (entry,) = (entry for entry in TABLE if entry.name == "numpy.maximum")
    with pytest.raises(AssertionError):
        hold_to_python(entry, MODELS["builtins.max"], np.maximum, 200)


def test_every_kind_is_drawn():
    used = {
        word for entry in TABLE for part in entry.signature.parameters.values() for word in part.annotation
    }
    assert used == KINDS.keys() == DRAWN.keys()
