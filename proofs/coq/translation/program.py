"""Python functions and NamedTuples as Coq definitions, each after those that it uses."""

import ast
from types import FunctionType
from typing import Any

from .blocks import Body, indented
from .expressions import RESERVED, Scope, Signature, variable
from .source import INNER_STATE, Heap, Kind, Source, fields, is_record, lists_in


class Program:
    def __init__(self) -> None:
        self._paragraphs: list[str] = []
        self._signatures: dict[Any, Signature] = {}
        self._under_way: list[Any] = []
        self._rules: set[Any] = set()
        self._names: set[str] = set()

    def text(self) -> str:
        return "\n\n".join(self._paragraphs) + "\n"

    def record(self, record: Any) -> Signature:
        """Defines the type Class__type with its fields Class_field, and returns its constructor Class."""
        if known := self._signatures.get(record):
            return known
        name, kinds, source = record.__name__, fields(record), Source(record)
        open_types = {
            field: f"T{number}" for number, field in enumerate(kinds, 1) if kinds[field] == INNER_STATE
        }
        members = [f"{name}_{field} : {open_types.get(field) or self._type(kinds[field])}" for field in kinds]
        parameters = f" {{{' '.join(open_types.values())} : Type}}" if open_types else ""
        lines = [f"Record {name}__type{parameters} := {name} {{", ";\n".join(indented(members)) + " }."]
        lines += [f"Arguments {name} {{{' '.join(open_types.values())}}}."] if open_types else []
        self._emit(name, source, lines)
        self._signatures[record] = signature = Signature(name, list(kinds.values()), record)
        return signature

    def function(self, function: Any, owner: Any = None) -> Signature:
        """Translates a function, or a method of the class `owner`, and returns its signature."""
        if known := self._signatures.get((function, owner)):
            return known
        source = Source(function)
        if function in self._under_way:
            raise source.refusal(source.tree, "recursion is not covered")
        parameters, returns = _parameters(function, source, owner), source.kind(source.tree.returns)
        holder = next((name for name, kind in parameters.items() if lists_in(kind)), None)
        is_list = holder is not None and isinstance(parameters[holder], Heap)
        updated = holder if holder and is_list and not _only_reads(source, holder) else None
        name = f"{owner.__name__}_{source.tree.name}" if owner else source.tree.name
        typed = [f"({variable(parameter)} : {self._type(kind)})" for parameter, kind in parameters.items()]
        result = self._type((returns, parameters[updated]) if updated else returns)
        scope = Scope(source, self, function.__code__.co_varnames, dict(parameters))
        self._under_way.append(function)
        try:
            body = Body(returns, updated).returning(source.tree.body, scope)
        finally:
            self._under_way.pop()
        heading = f"Definition {' '.join([name, *typed])} : {result} :="
        self._emit(name, source, [heading, "\n".join(indented(body)) + "."])
        position = list(parameters).index(updated) if updated else None
        signature = Signature(
            name, list(parameters.values()), returns, position, bool(holder) and not is_list
        )
        self._signatures[function, owner] = signature
        return signature

    def rule(self, record: Any) -> None:
        """Lets Coq use a record of this class wherever it needs a Rule."""
        if record in self._rules:
            return
        source, name = Source(record), record.__name__
        methods = [vars(record).get(method) for method in ("start", "step")]
        if lists_in(record) or not all(isinstance(method, FunctionType) for method in methods):
            raise source.refusal(
                source.tree, "a rule needs the methods start and step, and no list of its own"
            )
        start, step = (self.function(method, record).name for method in methods)
        self._rules.add(record)
        self._paragraphs.append(
            f"Coercion {name}__rule (self : {name}__type) : Rule :=\n"
            f"  {{| start := {start} self; step := {step} self |}}."
        )

    def unknown_rule(self, record: Any) -> None:
        """Stands in for a rule that was refused. It is an axiom, so no theorem about it can be accepted."""
        name = self.record(record).name
        self._rules.add(record)
        self._paragraphs.append(
            f"(* Its Python is not covered. *)\nAxiom {name}__rule : {name}__type -> Rule.\n"
            f"Coercion {name}__rule : {name}__type >-> Rule."
        )

    def _type(self, kind: Kind) -> str:
        if isinstance(kind, Heap):
            return f"list {self._type(kind.entry)}"
        if isinstance(kind, tuple):
            return " * ".join(
                f"({self._type(part)})" if type(part) is tuple else self._type(part) for part in kind
            )
        return f"{self.record(kind).name}__type" if is_record(kind) else kind

    def _emit(self, name: str, source: Source, lines: list[str]) -> None:
        if name in self._names or name in RESERVED:
            raise source.refusal(source.tree, "its name is taken in Coq")
        self._names.add(name)
        self._paragraphs.append("\n".join([f"(* {source.file} *)", *lines]))


def _parameters(function: FunctionType, source: Source, owner: Any) -> dict[str, Kind]:
    given = source.tree.args
    if given.posonlyargs or given.vararg or given.kwonlyargs or given.kwarg or function.__defaults__:
        raise source.refusal(source.tree, "only plain parameters without defaults are covered")
    kinds = {
        parameter.arg: owner if owner and position == 0 else source.kind(parameter.annotation)
        for position, parameter in enumerate(given.args)
    }
    if sum(map(lists_in, kinds.values())) > 1:
        raise source.refusal(source.tree, "two lists could be the same list")
    return kinds


def _only_reads(source: Source, name: str) -> bool:
    """Tells whether each use of the list is `name[0]` or `bool(name)`."""
    uses = reads = 0
    for node in ast.walk(source.tree):
        match node:
            case ast.Name(used):
                uses += used == name
            case ast.Subscript(ast.Name(used), _, ast.Load()):
                reads += used == name
            case ast.Call(ast.Name("bool"), [ast.Name(used)]) if source.names["bool"] is bool:
                reads += used == name
    return uses == reads
