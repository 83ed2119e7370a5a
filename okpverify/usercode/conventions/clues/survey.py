"""What the text of a user's code says about its conventions. It only proposes, so it may be missing."""

import ast
import inspect
import linecache
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from importlib.util import find_spec
from numbers import Real
from types import CodeType, FunctionType, ModuleType
from typing import Any

from okpverify.usercode.conventions.clues.vocabulary import may_mean, meanings
from okpverify.usercode.conventions.weights import RARE, UNCOMMON
from okpverify.usercode.holdings import reachable
from okpverify.usercode.origin import is_library, is_own
from okpverify.usercode.source_texts import texts_of

_Definition = ast.FunctionDef | ast.Lambda
_CONSTRUCTORS = ("__init__", "__post_init__")
_COLLECTIONS = (list, tuple, set, dict)


class Survey:
    def __init__(self, target: Any, classes: Iterable[type] = ()) -> None:
        """`classes` are those that an item may be of."""
        parts = list({id(part): part for part in reachable(target, own_only=True)}.values())
        self.functions = [
            part
            for part in parts
            if isinstance(part, FunctionType) and not is_library(part.__code__.co_filename)
        ]
        self.names = {name for part in parts if isinstance(part, CodeType) for name in part.co_names}
        self.globals = {
            n: f.__globals__[n] for f in self.functions for n in self.names & f.__globals__.keys()
        }
        """The globals that it mentions."""
        self.constants: list[tuple[str, Any]] = []
        """The numbers in its globals, in its classes and in the user's modules and objects that it names."""
        defaults = [
            got
            for f in self.functions
            for got in (*(f.__defaults__ or ()), *(f.__kwdefaults__ or {}).values())
        ]
        bundles = [("", got) for got in (*defaults, target) if not isinstance(got, Real)]
        for name, part in [*sorted(self.globals.items()), *bundles]:
            self.constants += _numbers_in(name, part, self.names, self._texts(parts))
        self.assigned: list[tuple[str, Any]] = []
        """The variables and attributes that start at a literal number."""
        self.changed: set[str] = set()
        """The variables and attributes that it gives a new value, other than an argument of that name."""
        self.defaults: list[tuple[str, Any]] = []
        """The numbers that its helpers' arguments default to."""
        self.ranged: set[str] = set()
        self.counted: set[Any] = set()
        """The names and the numbers that loops count up to."""
        self.limits: set[Any] = set()
        """The names and numbers that it holds its fill against."""
        self.unpacked_from: dict[str, tuple[str, ...]] = {}
        self.compared: set[str] = set()
        self.equalled: set[Any] = set()
        """The numbers that it tests a value for being equal to."""
        self.sequences: set[str] = set()
        """The names that it loops over, measures, indexes by a variable, or makes an array of."""
        self.operands: set[str] = set()
        """The names that it does arithmetic with."""
        self.literals: set[Any] = set()
        self.tables: list[list[Any]] = [list(t) for t in self.globals.values() if type(t) in _COLLECTIONS]
        """The entries of the lists and the keys of the dictionaries that it names or spells out."""
        self.divides = False
        """Whether it divides a value by a weight."""
        self.unpacked: list[tuple[str, ...]] = []
        self.attributes: dict[str, dict[str, None]] = defaultdict(dict)
        self.keys: dict[str, dict[str, None]] = defaultdict(dict)
        """The attributes and the keys that are read from each variable."""
        self._positions: dict[int, str] = {}
        self._called: set[str] = set()
        self._passed_as: dict[str, set[str]] = defaultdict(set)
        """The names that each variable has in the functions that it is passed to."""
        self._entries: dict[str, list[ast.expr]] = defaultdict(list)
        """The targets of the loops over each variable."""
        self._read_by_classes: dict[str, dict[str, None]] = defaultdict(dict)
        self._words = self._texts(parts) | {part for part in parts if isinstance(part, str)}
        for tree in filter(None, map(definition, self.functions)):
            for node in ast.walk(tree):
                self._see(node)
        members = [(name, part) for kind in classes for name, part in vars(kind).items()]
        while used := [(name, part) for name, part in members if name in {*self.names, *_CONSTRUCTORS}]:
            members = [(name, part) for name, part in members if all(part is not seen for _, seen in used)]
            for tree in filter(None, (definition(getattr(part, "fget", part)) for _, part in used)):
                self._see_member(tree)
        if len(self._positions) > 1:
            self.unpacked.append(
                tuple(self._positions.get(at, "_") for at in range(max(self._positions) + 1))
            )

    def _see_member(self, tree: _Definition) -> None:
        """Notes what a method reads, in a class that the code may only be given an object of."""
        self.divides |= any(map(_is_density, ast.walk(tree)))
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load):
                self.names.add(node.attr)
                if isinstance(node.value, ast.Name) and node.value.id != "self":
                    self._read_by_classes[node.value.id][node.attr] = None

    def attributes_of(self, name: str) -> list[str]:
        """The attributes that are read from an argument, also where it is passed on."""
        aliases = self._aliases(name)
        groups = [*(self.attributes.get(alias, ()) for alias in aliases), self._read_by_classes.get(name, ())]
        return list(dict.fromkeys(attribute for group in groups for attribute in group))

    def _aliases(self, name: str) -> list[str]:
        aliases = [name]
        for alias in aliases:
            aliases += sorted(self._passed_as.get(alias, set()) - set(aliases))
        return aliases

    def fields_of(self, name: str) -> list[str]:
        """The attributes, keys and parts that are read from an argument, or from each of its entries."""
        fields = [*self.attributes_of(name), *self.keys.get(name, ())]
        for target in (target for alias in self._aliases(name) for target in self._entries.get(alias, ())):
            if isinstance(target, ast.Tuple):
                fields += map(label, target.elts)
            else:
                fields += [*self.attributes_of(label(target)), *self.keys.get(label(target), ())]
        return fields

    def is_a_number(self, name: str) -> bool:
        """Whether the code does arithmetic with this argument, and never treats it as a list."""
        aliases = set(self._aliases(name))
        return bool(aliases & self.operands) and not aliases & self.sequences

    def takes_as_a_word(self, text: str) -> bool:
        """Whether the code compares something with this text, or may look a name up itself."""
        return text in self._words or bool(self.names & {"globals", "getattr", "eval"})

    def wants_an_object(self, name: str) -> bool:
        """Whether it uses the attributes of this argument, and never calls it."""
        return bool(self.attributes_of(name)) and not self.calls(name)

    def calls(self, name: str) -> bool:
        return name in self._called

    def module_numbers(self) -> list[tuple[str, Any]]:
        """The numbers that its files name at their top level, whether or not it reads them."""
        found = [pair for function in self.functions for pair in function.__globals__.items()]
        for file in dict.fromkeys(function.__code__.co_filename for function in self.functions):
            with suppress(SyntaxError, ValueError):
                for node in ast.parse("".join(linecache.getlines(file))).body:
                    match node:
                        case ast.Assign([ast.Name(name)], ast.Constant(number)) if name not in dict(found):
                            found.append((name, number))
        return [(name, number) for name, number in found if type(number) in (int, float)]

    @cached_property
    def text(self) -> str:
        """The names and the source of its functions, with their comments, in lower case."""
        parts = []
        for function in self.functions:
            if tree := definition(function):
                lines = linecache.getlines(inspect.unwrap(function).__code__.co_filename)
                parts += [function.__qualname__, " ", *lines[tree.lineno - 1 : tree.end_lineno]]
        return "".join(parts).lower()

    def containers(self) -> list[Any]:
        """What the items may have to come in, if a list will not do."""
        signs = {
            "iterator": {"next"},
            "dict": {"items", "values", "keys"},
            "frame": {"iterrows", "itertuples", "iloc", "loc", "to_numpy", "values"}
            if find_spec("pandas")
            else set(),
        }
        return ["array", *(container for container, names in signs.items() if names & self.names)]

    @staticmethod
    def _texts(parts: list[Any]) -> set[str]:
        codes = (part for part in parts if isinstance(part, CodeType))
        return {text for code in codes for text in code.co_consts if isinstance(text, str)}

    def _see(self, node: ast.AST) -> None:
        match node:
            case ast.For(iter=listed) | ast.comprehension(iter=listed) | ast.Subscript(listed, ast.Name()):
                self.sequences.add(label(listed))
            case ast.Call(ast.Name("len" | "zip" | "enumerate"), arguments):
                self.sequences.update(map(label, arguments))
            case ast.Call(ast.Attribute(attr="array" | "asarray" | "cumsum"), [ast.Name(name), *_]):
                self.sequences.add(name)
        match node:
            case (
                ast.BinOp(fill, ast.Div(), limit)
                | ast.BinOp(limit, ast.Sub(), fill)
                | ast.Compare(fill, _, [limit])
            ):
                labels = map(label, ast.walk(fill))
                if any(may_mean(name, role, UNCOMMON) for name in labels for role in ("used", "remaining")):
                    self.limits.add(limit.value if isinstance(limit, ast.Constant) else label(limit))
        match node:
            case ast.Call():
                self._see_call(node)
            case ast.AugAssign():
                self.changed.add(label(node.target))
        match node:
            case ast.List(entries) | ast.Tuple(entries) | ast.Set(entries) | ast.Dict(entries):
                self.tables.append([getattr(entry, "value", None) for entry in entries])
            case ast.Constant(int() | float() as number):
                self.literals.add(number)
            case ast.Compare(left, [ast.Eq()], [ast.Constant(int() | float() as number)]) if may_mean(
                label(left), "value"
            ):
                self.equalled.add(number)
            case ast.Compare():
                self.compared.update(part.id for part in ast.walk(node) if isinstance(part, ast.Name))
            case ast.BinOp():
                self.divides |= _is_density(node)
                self.operands.update(
                    side.id for side in (node.left, node.right) if isinstance(side, ast.Name)
                )
            case ast.Attribute(ast.Name(base), name) | ast.Attribute(ast.Subscript(ast.Name(base)), name):
                if base != "self" and not isinstance(self.globals.get(base), ModuleType | type):
                    self.attributes[base][name] = None
            case ast.Subscript(base, ast.Constant(str(key)), ast.Load()):
                self.keys[label(base)][key] = None
            case ast.Call(ast.Attribute(base, "get"), [ast.Constant(str(key)), *_]):
                self.keys[label(base)][key] = None
            case ast.Call(ast.Name("range"), arguments):
                self.counted.update(a.value for a in arguments if isinstance(a, ast.Constant))
                self.ranged.update(n.id for a in arguments for n in ast.walk(a) if isinstance(n, ast.Name))
            case ast.arguments(args=names, defaults=defaults):
                given = zip(reversed(names), reversed(defaults), strict=False)
                numbers = [(n.arg, d.value) for n, d in given if isinstance(d, ast.Constant)]
                self.defaults += [(name, got) for name, got in numbers if type(got) in (int, float)]
            case ast.For(target, source) | ast.comprehension(target, source):
                self._see_loop(target, source)
            case ast.Assign([target, *_], source) | ast.AnnAssign(target, value=source) if source:
                self._see_assignment(target, source)

    def _see_call(self, call: ast.Call) -> None:
        name = label(call.func)
        self._called |= {name} if isinstance(call.func, ast.Name) else set()
        for code in (function.__code__ for function in self.functions if function.__name__ == name):
            own = [argument for argument in code.co_varnames[: code.co_argcount] if argument != "self"]
            pairs = [*zip(call.args, own, strict=False), *((word.value, word.arg) for word in call.keywords)]
            for given, argument in pairs:
                if isinstance(given, ast.Name) and argument:
                    self._passed_as[given.id].add(argument)

    def _see_loop(self, target: ast.expr, source: ast.expr) -> None:
        called = label(source.func) if isinstance(source, ast.Call) else ""
        if called not in ("zip", "enumerate", "items"):
            self._entries[label(source)].append(target)
        if isinstance(target, ast.Tuple) and called != "zip":
            if called in ("enumerate", "items") and isinstance(source, ast.Call):
                self._see_loop(target.elts[-1], source.args[0] if source.args else target)
            else:
                self.unpacked.append(tuple(map(label, target.elts)))

    def _see_assignment(self, target: ast.expr, source: ast.expr) -> None:
        if label(target) != label(source):
            self.changed.add(label(target))
        if isinstance(target, ast.Tuple) and isinstance(source, ast.Tuple):
            for pair in zip(target.elts, source.elts, strict=False):
                self._see_assignment(*pair)
        elif isinstance(target, ast.Tuple):
            self.unpacked_from[label(source)] = tuple(map(label, target.elts))
            self.unpacked.append(tuple(map(label, target.elts)))
        elif isinstance(source, ast.Constant) and type(source.value) in (int, float):
            self.assigned.append((label(target), source.value))
        elif (position := _position(source)) is not None and meanings(label(target)):
            self._positions.setdefault(position, label(target))


def label(node: ast.AST) -> str:
    """The word by which an expression goes: `self.items[i].weight` and `weights[i]` are weights."""
    match node:
        case ast.Name(name) | ast.Attribute(attr=name) | ast.Subscript(slice=ast.Constant(str(name))):
            return name
        case ast.Subscript(inner) | ast.Call(args=[inner]):
            return label(inner)
    return ""


def _is_density(node: ast.AST) -> bool:
    match node:
        case ast.BinOp(left, ast.Div(), right):
            by_name = may_mean(label(left), "total", RARE) and may_mean(label(right), "weight", RARE)
            return by_name or None not in (_position(left), _position(right))
    return False


def _position(node: ast.AST) -> int | None:
    match node:
        case ast.Subscript(slice=ast.Constant(int(position))) if position < 4:
            return position
    return None


def _numbers_in(name: str, part: Any, names: set[str], keys: set[str]) -> Iterator[tuple[str, Any]]:
    if isinstance(part, Real) and not isinstance(part, bool):
        yield name, part
        return
    if isinstance(part, dict):
        inner = {key: part[key] for key in keys & part.keys()}
    elif is_own(part if isinstance(part, type | ModuleType) else type(part)):
        inner = {key: inspect.getattr_static(part, key, None) for key in names}
    else:
        return
    yield from sorted((key, got) for key, got in inner.items() if type(got) in (int, float))


def definition(function: Any) -> _Definition | None:
    function = function.func if isinstance(function, partial) else function
    code = getattr(function := inspect.unwrap(function), "__code__", None)
    if code is None:
        return None
    linecache.checkcache(code.co_filename)
    found = (_definitions(text).get((code.co_name, code.co_firstlineno)) for text in texts_of(function))
    return next(filter(None, found), None)


@lru_cache(maxsize=32)
def _definitions(text: str) -> dict[tuple[str, int], _Definition]:
    try:
        nodes = list(ast.walk(ast.parse(text)))
    except (SyntaxError, ValueError):
        return {}
    found: dict[tuple[str, int], _Definition] = {}
    for node in nodes:
        if isinstance(node, ast.FunctionDef):
            found[node.name, min([node.lineno, *(part.lineno for part in node.decorator_list)])] = node
        elif isinstance(node, ast.Lambda):
            found["<lambda>", node.lineno] = node
    return found


def returned_names(function: Any) -> dict[tuple[int, ...], str]:
    """The name that the function has for each part of what it returns, by the part's position."""
    names: dict[tuple[int, ...], str] = {}
    for node in ast.walk(definition(function) or ast.Pass()):
        if isinstance(node, ast.Return) and node.value:
            parts = enumerate(node.value.elts) if isinstance(node.value, ast.Tuple) else []
            named: dict[tuple[int, ...], str] = {(at,): _result_label(part) for at, part in parts}
            named = named or {(): _result_label(node.value)}
            names |= {path: name for path, name in named.items() if name}
    return names


def _result_label(node: ast.expr) -> str:
    """A quotient with an optimum on one side is a ratio."""
    match node:
        case ast.IfExp(body=usual, orelse=other) if "ratio" in (_result_label(usual), _result_label(other)):
            return "ratio"
        case ast.BinOp(left, ast.Div(), right):
            sides = (side.func if isinstance(side, ast.Call) else side for side in (left, right))
            if any(re.search("^(max|min)$|opt|offline|best|hindsight", label(s).lower()) for s in sides):
                return "ratio"
    return label(node)


def is_only_stored(kind: Any, name: str) -> bool:
    """Whether the constructor does nothing with this argument but keep it under the same name."""
    nodes = list(ast.walk(definition(kind.__init__) or ast.Pass()))
    kept = [n.value for n in nodes if isinstance(n, ast.Assign) and list(map(label, n.targets)) == [name]]
    return all(node in kept for node in nodes if isinstance(node, ast.Name) and node.id == name)


def insists_on(function: Any) -> str | None:
    """The method to which this one only hands its arguments, to raise an error if the answer is no."""
    tree = definition(function)
    if not isinstance(tree, ast.FunctionDef):
        return None
    match tree.body[1:] if ast.get_docstring(tree) else tree.body:
        case [ast.If(ast.UnaryOp(ast.Not(), call), [ast.Raise()], []), *rest]:
            answer = ""
        case [ast.Assign([ast.Name(answer)], call), ast.If(test, [ast.Raise()], []), *rest]:
            if {node.id for node in ast.walk(test) if isinstance(node, ast.Name)} != {answer}:
                return None
        case _:
            return None
    if [*map(ast.unparse, rest)] not in ([], ["return True"], [f"return {answer}".strip()]):
        return None
    match call:
        case ast.Call(ast.Attribute(ast.Name("self"), method), arguments, keywords):
            given = map(ast.unparse, [*arguments, *(keyword.value for keyword in keywords)])
            return method if sorted(given) == sorted(own.arg for own in tree.args.args[1:]) else None
    return None


def makes_player(function: Any) -> bool:
    """Whether it may return a function or an object. A function that runs an experiment is never called."""
    if (tree := definition(function)) is None or isinstance(tree, ast.Lambda):
        return True
    inner = {node.name for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.ClassDef)} - {
        tree.name
    }
    made = {label(n.targets[0]): n.value for n in ast.walk(tree) if isinstance(n, ast.Assign)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Return) and node.value:
            returned = node.value.value if isinstance(node.value, ast.Attribute) else node.value
            returned = made.get(label(returned), returned) if isinstance(returned, ast.Name) else returned
            if isinstance(returned, ast.Lambda | ast.Call) or label(returned) in inner:
                return True
    return False
