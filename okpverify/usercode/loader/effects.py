"""What running a piece of code may do to the objects that the loaded code holds.

The code is read, not run, and the levels of `sharing.py` are followed through it. The reading ignores order,
and takes variables of one name for one variable. Both can only make it find more effects than there are.
"""

import ast
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from functools import reduce
from operator import or_

from okpverify.usercode.loader import libraries
from okpverify.usercode.loader.libraries import INDIRECT, MUTATORS, NUMBERS, READERS
from okpverify.usercode.loader.names import CLASS_HOOKS, Function, Names, is_decorated
from okpverify.usercode.loader.plan import WINDOWS
from okpverify.usercode.loader.sharing import ALL_LEVELS, Sharing, element, holding
from okpverify.usercode.loader.statement import Statement, last_word, module_of


class Effect(IntEnum):
    NONE = 0
    POSSIBLE = 1
    WRITES = 2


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
        self._names = Names([node for s in statements for node in ast.walk(s.node)], exported, is_local)
        self.now, self.later = dict.fromkeys(statements, Effect.NONE), dict.fromkeys(statements, Effect.NONE)
        """What each statement may do as it runs, and what its functions may do when they are called."""
        self._class = self._function = self._self = ""
        self._is_growing = True
        while self._is_growing:
            self._is_growing = False
            for self._statement in statements:
                self._visit(self._statement.node)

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
                is_builtin = name not in self._names.variables and name not in self._names.functions
                self._flag(Effect.POSSIBLE, is_builtin and self._names.imported.get(name, name) in INDIRECT)
                self._flag(Effect.POSSIBLE, name in self._sharing.fragile or name == "getattr")
                return self._levels[self._key(name)]
            case ast.Attribute(owner, name):
                return self._attribute(self._visit(owner), name)
            case ast.Subscript(owner, index):
                levels, _ = self._visit(owner), self._operands([index])
                is_view = any(
                    isinstance(p, ast.Slice) or getattr(p, "value", 0) in (None, ...) for p in ast.walk(index)
                )
                return element(levels) | (levels if is_view else 0)
            case ast.Call():
                return self._call(node)
            case ast.List(parts) | ast.Tuple(parts) | ast.Set(parts):
                return holding(self._all(parts))
            case ast.Dict(keys, values):
                spread = [value for key, value in zip(keys, values, strict=True) if key is None]
                return holding(self._all([*keys, *values])) | self._all(spread) & ~1
            case ast.ListComp() | ast.SetComp() | ast.GeneratorExp():
                self._all(node.generators)
                return holding(self._visit(node.elt))
            case ast.DictComp(key, value, generators):
                self._all(generators)
                return holding(self._all([key, value]))
            case ast.Starred(value):
                return element(self._visit(value))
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
                self._store(target, element(self._visit(source)))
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
        self._flag(Effect.WRITES, owner & 1 and name in MUTATORS)
        self._flag(Effect.POSSIBLE, owner & 1 and not (is_data or name in READERS))
        self._flag(Effect.POSSIBLE, name in INDIRECT or f".{name}" in self._sharing.fragile)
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
                    self._store(part, element(levels))
            case ast.Starred(part):
                self._store(part, holding(levels))
            case ast.Attribute(owner, name):
                self._flag(Effect.WRITES, self._visit(owner) & 1)
                self._flag(Effect.WRITES, self._bears(owner) and name not in ("stdout", "stderr"))
                if {name, last_word(owner)} & self._wanted or name.startswith("__"):
                    self._flag(self._as_a_namespace(owner))
                self._add(f".{name}", levels)
            case ast.Subscript(owner, index):
                self._flag(Effect.WRITES, self._visit(owner) & 1 or self._bears(owner))
                self._flag(Effect.POSSIBLE, levels | self._visit(index))

    def _as_a_namespace(self, owner: ast.AST) -> Effect:
        """Classes, functions and modules have no levels, so a store in one is known by what may be one."""
        name = last_word(owner)
        if name in self._names.namespaces or name in ("cls", "__class__") or "type(" in ast.unparse(owner):
            return Effect.WRITES
        is_instance = isinstance(owner, ast.Name) and name in (self._self, *self._names.instances)
        return Effect.POSSIBLE if self._names.lends and not is_instance else Effect.NONE

    def _bears(self, node: ast.AST) -> bool:
        package = self._names.package(node)
        return package in libraries.PROCESS or (package in self._wanted and package not in WINDOWS)

    def _returns(self, levels: int) -> None:
        self._add(f"{self._function}()", levels)
        # What a special method returns turns up in a `with`, a loop or a subscript, where it is not followed.
        self._flag(Effect.POSSIBLE, levels and self._function.endswith("__"))
        self._add("()", levels)

    def _define(self, node: Function | ast.Lambda) -> None:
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
        is_bound = not (decorators & {"staticmethod", "classmethod"} or self._function in CLASS_HOOKS)
        if node in self._names.methods and is_bound and named:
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
            return self._names.package(node) != "math" and last_word(node.func) not in (
                *NUMBERS,
                self._function,
            )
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
            name = name if name in self._names.variables else self._names.imported.get(name, name)
        given = [self._visit(argument) for argument in node.args]
        named = {key: self._visit(value) for key, value in keywords.items()}
        passed = reduce(or_, [*given, *named.values()], 0)
        self._flag(Effect.WRITES, self._bears(callee) and libraries.is_setting(node))
        is_variable = name in self._names.variables and not is_method
        own = [] if is_variable else self._names.functions.get(name, [])
        for function in own:
            self._pass(function, node, given, named)
        result = self._levels[f"{name}()"] | (
            self._levels["()"] if name not in self._names.functions or is_variable or is_method else 0
        )
        if own and not is_method:
            return result
        if self._names.package(callee) in libraries.READING_PACKAGES and not is_variable:
            return 0
        if (
            name in READERS
            and not is_variable
            and not {"out", "copy"} & keywords.keys()
            and not any(given[libraries.OUT.get(name, len(given)) :])
        ):
            callbacks = [keywords.get("key"), *(node.args[:1] if name == "filter" else ())]
            for callback in filter(None, callbacks):
                self._call_back(callback, passed | receiver)
            return libraries.levels_read(name, given, passed, receiver) | (result if own else 0)
        is_own = own and name not in MUTATORS and not self._names.package(callee)
        self._flag(Effect.POSSIBLE, passed and not is_own)
        return result | held | receiver | element(receiver)

    def _call_back(self, function: ast.AST, levels: int) -> None:
        if isinstance(function, ast.Lambda):
            for argument in function.args.args:
                self._add(argument.arg, element(levels))
        else:
            self._flag(Effect.POSSIBLE, element(levels))

    def _pass(
        self, function: Function, call: ast.Call, given: list[int], named: dict[str | None, int]
    ) -> None:
        names = [argument.arg for argument in (*function.args.posonlyargs, *function.args.args)]
        is_spread = None in named or any(isinstance(argument, ast.Starred) for argument in call.args)
        is_open = is_spread or function.args.vararg or function.args.kwarg or is_decorated(function)
        self._flag(Effect.POSSIBLE, is_open and any([*given, *named.values()]))
        # A method may be called with its object among the arguments, or without.
        for start in (0, 1) if function in self._names.methods else (0,):
            for name, levels in zip(names[start:], given, strict=False):
                self._add(name, levels)
        for key, levels in named.items():
            self._add(key or "", levels)
