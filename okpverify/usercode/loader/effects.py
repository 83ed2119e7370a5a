"""What running a piece of code may do to the objects that the loaded code holds.

The code is read, not run, and the levels of `sharing.py` are followed through it. The reading ignores order,
and takes variables of one name for one variable. Both can only make it find more effects than there are.
"""

import ast
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from functools import reduce
from operator import or_

from okpverify.usercode.loader.plan import WINDOWS
from okpverify.usercode.loader.sharing import ALL_LEVELS, Sharing
from okpverify.usercode.loader.statement import Statement, last_word, module_of


class Effect(IntEnum):
    NONE = 0
    POSSIBLE = 1
    WRITES = 2


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


REFLECTION = _words(
    """globals locals vars eval exec __import__ import_module reload modules __dict__ __globals__ __builtins__
    builtins __closure__ __defaults__ __kwdefaults__ __subclasses__ f_globals f_locals getmembers runpy"""
)
"""Ways to reach a variable without naming it."""
_INDIRECT = REFLECTION | _words(
    """setattr delattr __setattr__ __delattr__ __getattribute__ attrgetter methodcaller patch slice gc
    update_wrapper s_ index_exp"""
)
_PLAIN_DECORATORS = _words("staticmethod classmethod property abstractmethod dataclass")
_CLASS_HOOKS = _words("__new__ __init_subclass__ __class_getitem__")
_MUTATORS = _words("append extend insert add update setdefault pop remove clear sort reverse fill")
# What the functions and methods that leave their arguments alone give back.
_NOTHING = _words(
    """len print repr str format int float bool round abs range isinstance hasattr any all deepcopy index
    count join bisect bisect_left bisect_right searchsorted interp mean std shape size ndim dtype dump dumps
    pprint debug info warning"""
)
_A_COPY = _words(
    """list tuple set frozenset sorted reversed iter filter copy values keys tolist array cumsum diff exp log
    sqrt minimum maximum clip dot tqdm sample"""
)
_PAIRS = _words("zip enumerate items product")
_AN_ELEMENT = _words("min max sum next get choice dict asarray")
_NUMBERS = _words("min max abs round float int len range pow exp log sqrt")
_OUT = {"exp": 1, "log": 1, "sqrt": 1, "minimum": 2, "maximum": 2, "dot": 2, "clip": 2, "cumsum": 2}
"""From these positions on, numpy may take an argument for the array to write into."""
_READERS = _NOTHING | _A_COPY | _PAIRS | _AN_ELEMENT
_READING_PACKAGES = WINDOWS | {"math", "statistics"}
_PROCESS = _words("sys os site warnings decimal")
"""Packages whose settings bear on code that does not import them."""
_SETTER = re.compile(r"set(?!_print|diff|xor)|.*(sitedir|putenv|context|register|config|enable|disable)")
_Function = ast.FunctionDef | ast.AsyncFunctionDef


class Effects:
    def __init__(
        self,
        statements: Sequence[Statement],
        sharing: Sharing,
        wanted: set[str],
        exported: set[str],
        is_local: Callable[[str], bool],
    ) -> None:
        """`wanted` are the words that the loaded code uses, and `exported` the globals of imported files."""
        self._sharing, self._levels, self._wanted = sharing, sharing.levels, wanted
        self._exported, self._is_local = exported, is_local
        self._survey([node for statement in statements for node in ast.walk(statement.node)])
        self.now, self.later = dict.fromkeys(statements, Effect.NONE), dict.fromkeys(statements, Effect.NONE)
        """What each statement may do as it runs, and what its functions may do when they are called."""
        self._class = self._function = self._self = ""
        self._is_growing = True
        while self._is_growing:
            self._is_growing = False
            for self._statement in statements:
                self._visit(self._statement.node)

    def _survey(self, nodes: list[ast.AST]) -> None:
        self._functions, self._packages = defaultdict[str, list[_Function]](list), dict[str, str]()
        self._variables, self._methods, self._imported = set[str](), set[ast.AST](), dict[str, str]()
        classes = {node.name for node in nodes if isinstance(node, ast.ClassDef)}
        constructed = set[ast.AST]()
        for node in nodes:
            match node:
                case ast.FunctionDef() | ast.AsyncFunctionDef():
                    self._functions[node.name].append(node)
                    self._variables |= {node.name} if is_decorated(node) else set()
                case ast.ClassDef(name, body=body):
                    self._methods.update(body)
                    self._functions[name] += [
                        f for f in body if isinstance(f, _Function) and f.name == "__init__"
                    ]
                case ast.Import(names) | ast.ImportFrom(names=names):
                    for alias in names:
                        module = module_of(node) if isinstance(node, ast.ImportFrom) else alias.name
                        name = alias.asname or alias.name.partition(".")[0]
                        self._imported[name] = alias.name
                        if not self._is_local(module):
                            self._packages[name] = module.partition(".")[0]
                case ast.Assign([ast.Name() as target], ast.Call(maker)) if last_word(maker) in classes:
                    constructed.add(target)
                case ast.Name(name, ast.Store()) if node not in constructed:
                    self._variables.add(name)
                case ast.arg(name):
                    self._variables.add(name)
        self._instances = set(map(last_word, constructed)) - self._variables - classes - self._imported.keys()
        """The names that only ever hold an instance, and so no class, function or module."""
        self._variables |= set(map(last_word, constructed))
        self._namespaces = {*classes, *self._functions, *self._imported, *self._exported}
        used = {getattr(node, part, None) for node in nodes for part in ("func", "annotation", "returns")}
        used |= {node.value for node in nodes if isinstance(node, ast.Attribute)}
        makers = {"type", "classmethod", "__class__", "__func__", *_CLASS_HOOKS}
        self._lends = any(
            last_word(node) in makers
            or getattr(node, "name", "") in makers
            or is_decorated(node)
            or (last_word(node) in self._namespaces and node not in used)
            for node in nodes
        )
        """Whether a variable may come to hold a class, a function or a module."""

    def _flag(self, effect: Effect, condition: object = True) -> None:
        if condition:
            found = self.later if self._function else self.now
            found[self._statement] = max(found[self._statement], effect)

    def _add(self, key: str, levels: int) -> None:
        if levels & ALL_LEVELS & ~self._levels[key]:
            self._levels[key] |= levels & ALL_LEVELS
            self._is_growing = True

    def _key(self, name: str) -> str:
        return f"self:{self._class}" if name == self._self else name

    def _all(self, nodes: Iterable[ast.AST | None]) -> int:
        return reduce(or_, (self._visit(node) for node in nodes if node), 0)

    def _operands(self, nodes: Iterable[ast.AST]) -> int:
        """Python may hand an operand to a special method, which the code never calls by its name."""
        self._add("<operand>", levels := self._all(nodes))
        return levels

    def _visit(self, node: ast.AST) -> int:
        """Notes the effects of a node, and gives the levels of its value."""
        match node:
            case ast.Name(name):
                is_builtin = name not in self._variables and name not in self._functions
                self._flag(Effect.POSSIBLE, is_builtin and self._imported.get(name, name) in _INDIRECT)
                self._flag(Effect.POSSIBLE, name in self._sharing.fragile or name == "getattr")
                return self._levels[self._key(name)]
            case ast.Attribute(owner, name):
                return self._attribute(self._visit(owner), name)
            case ast.Subscript(owner, index):
                levels, _ = self._visit(owner), self._operands([index])
                is_view = any(
                    isinstance(p, ast.Slice) or getattr(p, "value", 0) in (None, ...) for p in ast.walk(index)
                )
                return _element(levels) | (levels if is_view else 0)
            case ast.Call():
                return self._call(node)
            case ast.List(parts) | ast.Tuple(parts) | ast.Set(parts):
                return _holding(self._all(parts))
            case ast.Dict(keys, values):
                spread = [value for key, value in zip(keys, values, strict=True) if key is None]
                return _holding(self._all([*keys, *values])) | self._all(spread) & ~1
            case ast.ListComp() | ast.SetComp() | ast.GeneratorExp():
                self._all(node.generators)
                return _holding(self._visit(node.elt))
            case ast.DictComp(key, value, generators):
                self._all(generators)
                return _holding(self._all([key, value]))
            case ast.Starred(value):
                return _element(self._visit(value))
            case ast.BinOp() | ast.UnaryOp():
                return self._operands(ast.iter_child_nodes(node)) & ~1
            case ast.Compare() | ast.JoinedStr():
                self._operands(ast.iter_child_nodes(node))
            case ast.IfExp(test, body, orelse):
                self._visit(test)
                return self._all([body, orelse])
            case ast.Assign(targets, value):
                for target in targets:
                    self._store(target, self._visit(value))
            case ast.AnnAssign(target, _, value) | ast.NamedExpr(target, value) if value:
                self._store(target, levels := self._visit(value))
                return levels
            case ast.AugAssign(target, _, value):
                self._flag(Effect.WRITES, self._visit(target) & 1)
                self._flag(Effect.POSSIBLE, self._operands([value]) & ~1)
                self._store(target, 0)
            case ast.Delete(targets):
                for target in targets:
                    self._store(target, 0)
            case ast.For(target, source) | ast.AsyncFor(target, source) | ast.comprehension(target, source):
                self._store(target, _element(self._visit(source)))
                self._all(part for part in ast.iter_child_nodes(node) if part not in (target, source))
            case ast.withitem(source, target):
                self._flag(Effect.POSSIBLE, self._visit(source))
                if target:
                    self._store(target, 0)
            case ast.Return(value) if value:
                self._returns(self._visit(value))
            case ast.Yield() | ast.YieldFrom() | ast.Match() | ast.Raise():
                self._flag(Effect.POSSIBLE, self._all(ast.iter_child_nodes(node)))
            case ast.Nonlocal(names):
                self._flag(Effect.WRITES, self._sharing.cells.intersection(names))
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.Lambda():
                self._define(node)
            case ast.ClassDef():
                self._define_class(node)
            case ast.Import(names) | ast.ImportFrom(names=names):
                for alias in names:
                    self._add(alias.asname or alias.name, self._levels[alias.name])
                    is_local = self._is_local(
                        module_of(node) if isinstance(node, ast.ImportFrom) else alias.name
                    )
                    # The module's own lines are not read until it has been imported.
                    is_nested = node is not self._statement.node
                    self._flag(Effect.POSSIBLE, is_nested and (is_local or alias.name == "*"))
            case _:
                return self._all(ast.iter_child_nodes(node))
        return 0

    def _attribute(self, owner: int, name: str) -> int:
        is_data = f".{name}" in self._sharing.attributes
        self._flag(Effect.WRITES, owner & 1 and name in _MUTATORS)
        self._flag(Effect.POSSIBLE, owner & 1 and not (is_data or name in _READERS))
        self._flag(Effect.POSSIBLE, name in _INDIRECT or f".{name}" in self._sharing.fragile)
        self._flag(Effect.POSSIBLE, name in self._exported and name in self._sharing.fragile)
        found = self._levels[f".{name}"] | self._levels[f"{name}()"]
        found |= self._levels[name] if name in self._exported else 0
        return found if is_data else found | owner

    def _store(self, target: ast.AST, levels: int) -> None:
        match target:
            case ast.Name(name):
                self._add(self._key(name), levels)
                self._add(f".{name}", levels if self._class and not self._function else 0)
            case ast.Tuple(parts) | ast.List(parts):
                for part in parts:
                    self._store(part, _element(levels))
            case ast.Starred(part):
                self._store(part, _holding(levels))
            case ast.Attribute(owner, name):
                self._flag(Effect.WRITES, self._visit(owner) & 1)
                self._flag(Effect.WRITES, self._bears(owner) and name not in ("stdout", "stderr"))
                if name in self._wanted or name.startswith("__"):
                    self._flag(self._as_a_namespace(owner))
                self._add(f".{name}", levels)
            case ast.Subscript(owner, index):
                self._flag(Effect.WRITES, self._visit(owner) & 1 or self._bears(owner))
                self._flag(Effect.POSSIBLE, levels | self._visit(index))

    def _as_a_namespace(self, owner: ast.AST) -> Effect:
        """Classes, functions and modules have no levels, so a store in one is known by what may be one."""
        name = last_word(owner)
        if name in self._namespaces or name in ("cls", "__class__") or "type(" in ast.unparse(owner):
            return Effect.WRITES
        is_instance = isinstance(owner, ast.Name) and name in (self._self, *self._instances)
        return Effect.POSSIBLE if self._lends and not is_instance else Effect.NONE

    def _package(self, node: ast.AST) -> str | None:
        """The library that an expression starts from."""
        while isinstance(node, ast.Attribute | ast.Subscript | ast.Call):
            node = node.func if isinstance(node, ast.Call) else node.value
        return self._packages.get(last_word(node))

    def _bears(self, node: ast.AST) -> bool:
        package = self._package(node)
        return package in _PROCESS or (package in self._wanted and package not in WINDOWS)

    def _returns(self, levels: int) -> None:
        self._add(f"{self._function}()", levels)
        # What a special method returns turns up in a `with`, a loop or a subscript, where it is not followed.
        self._flag(Effect.POSSIBLE, levels and self._function.endswith("__"))
        self._add("()", levels)

    def _define(self, node: _Function | ast.Lambda) -> None:
        named = [*node.args.posonlyargs, *node.args.args]
        pairs = zip(
            [*named, *node.args.kwonlyargs][::-1],
            [*node.args.defaults, *node.args.kw_defaults][::-1],
            strict=False,
        )
        for argument, default in pairs:
            self._add(argument.arg, self._all([default]))
        self._all(getattr(node, "decorator_list", ()))
        outer, self._function = (self._function, self._self), getattr(node, "name", "lambda")
        decorators = set(map(last_word, getattr(node, "decorator_list", ())))
        is_bound = not (decorators & {"staticmethod", "classmethod"} or self._function in _CLASS_HOOKS)
        if node in self._methods and is_bound and named:
            self._self = named[0].arg
        if is_decorated(node) and any(map(self._builds, ast.walk(ast.Module(node.body, [])))):  # type: ignore[arg-type]
            # A cache hands the same object to every caller.
            self._returns(ALL_LEVELS)
        is_operator = self._function.endswith("__") and self._function not in ("__init__", "__call__")
        for argument in named[1:] if is_operator or "setter" in decorators else ():
            self._add(argument.arg, self._levels["<operand>" if is_operator else f".{self._function}"])
        if isinstance(node, ast.Lambda):
            self._returns(self._visit(node.body))
        else:
            self._all(node.body)
        self._flag(Effect.WRITES, self._statement.binds_later & self._wanted)
        self._function, self._self = outer

    def _builds(self, node: ast.AST) -> bool:
        """Whether it may make an object that can be altered."""
        if isinstance(node, ast.Call):
            return self._package(node) != "math" and last_word(node.func) not in (*_NUMBERS, self._function)
        return isinstance(node, ast.List | ast.Dict | ast.Set | ast.ListComp | ast.DictComp | ast.SetComp)

    def _define_class(self, node: ast.ClassDef) -> None:
        outer, self._class = self._class, node.name
        self._all(ast.iter_child_nodes(node))
        self._class = outer

    def _call(self, node: ast.Call) -> int:
        callee, keywords = node.func, {keyword.arg: keyword.value for keyword in node.keywords}
        name, is_method = last_word(callee), isinstance(callee, ast.Attribute)
        match node.args:
            case [owner, ast.Constant(str(attribute)), *rest] if name == "getattr":
                return self._attribute(self._visit(owner), attribute) | self._all(rest)
        if isinstance(callee, ast.Attribute):
            held = self._attribute(receiver := self._visit(callee.value), name) & ~receiver
        else:
            held, receiver = self._visit(callee), 0
            name = name if name in self._variables else self._imported.get(name, name)
        given = [self._visit(argument) for argument in node.args]
        named = {key: self._visit(value) for key, value in keywords.items()}
        passed = reduce(or_, [*given, *named.values()], 0)
        self._flag(Effect.WRITES, self._bears(callee) and _is_setting(node))
        is_variable = name in self._variables and not is_method
        own = [] if is_variable else self._functions.get(name, [])
        for function in own:
            self._pass(function, node, given, named)
        result = self._levels[f"{name}()"] | (
            self._levels["()"] if name not in self._functions or is_variable or is_method else 0
        )
        if own and not is_method:
            return result
        if self._package(callee) in _READING_PACKAGES and not is_variable:
            return 0
        if (
            name in _READERS
            and not is_variable
            and not {"out", "copy"} & keywords.keys()
            and not any(given[_OUT.get(name, len(given)) :])
        ):
            callbacks = [keywords.get("key"), *(node.args[:1] if name == "filter" else ())]
            for callback in filter(None, callbacks):
                self._call_back(callback, passed | receiver)
            return _read(name, given, passed, receiver) | (result if own else 0)
        is_own = own and name not in _MUTATORS and not self._package(callee)
        self._flag(Effect.POSSIBLE, passed and not is_own)
        return result | held | receiver | _element(receiver)

    def _call_back(self, function: ast.AST, levels: int) -> None:
        if isinstance(function, ast.Lambda):
            for argument in function.args.args:
                self._add(argument.arg, _element(levels))
        else:
            self._flag(Effect.POSSIBLE, _element(levels))

    def _pass(
        self, function: _Function, call: ast.Call, given: list[int], named: dict[str | None, int]
    ) -> None:
        names = [argument.arg for argument in (*function.args.posonlyargs, *function.args.args)]
        is_spread = None in named or any(isinstance(argument, ast.Starred) for argument in call.args)
        is_open = is_spread or function.args.vararg or function.args.kwarg or is_decorated(function)
        self._flag(Effect.POSSIBLE, is_open and any([*given, *named.values()]))
        # A method may be called with its object among the arguments, or without.
        for start in (0, 1) if function in self._methods else (0,):
            for name, levels in zip(names[start:], given, strict=False):
                self._add(name, levels)
        for key, levels in named.items():
            self._add(key or "", levels)


def is_decorated(node: ast.AST) -> bool:
    """Whether a decorator may call the definition, or put something else in its place."""
    makers = [getattr(part, "func", part) for part in getattr(node, "decorator_list", ())]
    return not _PLAIN_DECORATORS.issuperset(map(last_word, makers))


def _is_setting(call: ast.Call) -> bool:
    """Whether a call of a library may change how that library, or Python, goes on to behave."""
    text, name = ast.unparse(call), last_word(call.func)
    if name in ("filterwarnings", "simplefilter"):
        return "'error'" in text
    owner = getattr(call.func, "value", call)
    is_part = isinstance(owner, ast.Attribute) or last_word(owner) in ("path", "environ")
    return bool(_SETTER.match(name)) or (is_part and name in _MUTATORS)


def _read(name: str, given: list[int], passed: int, receiver: int) -> int:
    levels = passed | receiver
    if name in _NOTHING:
        return 0
    if name in _A_COPY:
        return levels & ~1
    if name in _PAIRS:
        return _holding(levels & ~1)
    if name == "asarray":
        return levels | _element(levels)
    if name in ("dict", "sum"):
        return (levels | _element(levels)) & ~1 | (_holding(passed) if given != [passed] else 0)
    defaults = reduce(or_, given[1:], 0) if name in ("next", "get") else passed if len(given) > 1 else 0
    return _element(levels) | defaults


def _element(levels: int) -> int:
    """The top level stands for all deeper ones too."""
    return levels >> 1 | levels & (ALL_LEVELS + 1) >> 1


def _holding(levels: int) -> int:
    return levels << 1 & ALL_LEVELS | levels & (ALL_LEVELS + 1) >> 1
