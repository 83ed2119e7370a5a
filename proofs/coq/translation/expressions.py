"""Python expressions without effects, as Coq terms."""

import ast
from dataclasses import dataclass, field
from itertools import pairwise
from types import FunctionType
from typing import Any, NamedTuple, Protocol

from okpverify.model.numbers import log, maximum, minimum

from .source import BOOL, INNER_STATE, NUMBER, RULE, Heap, Kind, Source, fields, is_heap_entry, is_record

# Coq's levels: an operand needs brackets if its own level is higher than its place allows.
ATOM, APPLICATION, PRODUCT, SUM, COMPARISON, LOOSEST = 0, 10, 40, 50, 70, 200
_ARITHMETIC = {ast.Add: ("+", SUM), ast.Sub: ("-", SUM), ast.Mult: ("*", PRODUCT), ast.Div: ("/", PRODUCT)}
_COMPARISONS = {ast.Lt: "<?", ast.LtE: "<=?", ast.Gt: ">?", ast.GtE: ">=?", ast.Eq: "=?", ast.NotEq: "<>?"}
RESERVED = {
    *("at", "end", "exists", "fix", "forall", "fun", "let", "match", "then", "where", "using"),
    *("left", "right"),
    *("Rmin", "Rmax", "ln", "negb", "true", "false", "start", "step", "length", "first", "is_nonempty"),
    *("replace_first", "heappop", "heappush", "while_loop", "R", "Rule", "list"),
}


class Term(NamedTuple):
    text: str
    kind: Kind
    level: int = ATOM

    def within(self, level: int) -> str:
        return self.text if self.level <= level else f"({self.text})"


class Signature(NamedTuple):
    name: str
    parameters: list[Kind]
    returns: Kind
    updates: int | None = None
    """The position of a list that it changes in place. Its translation returns the new list too."""
    consumes: bool = False
    """Whether it may change a list inside an argument, which the caller must then not use again."""


class Definitions(Protocol):
    def function(self, function: Any, owner: Any = None) -> Signature: ...
    def record(self, record: Any) -> Signature: ...
    def rule(self, record: Any) -> None: ...


_PRIMITIVES = (
    (minimum, Signature("Rmin", [NUMBER, NUMBER], NUMBER)),
    (maximum, Signature("Rmax", [NUMBER, NUMBER], NUMBER)),
    (log, Signature("ln", [NUMBER], NUMBER)),
)
_RULE_METHODS = {
    "start": Signature("start", [RULE, NUMBER], INNER_STATE),
    "step": Signature("step", [RULE, INNER_STATE, NUMBER, NUMBER], (NUMBER, INNER_STATE)),
}


def variable(name: str) -> str:
    """Returns a variable's name in Coq, primed if it could hide a keyword or a Class_member name of ours."""
    return f"{name}'" if name in RESERVED or name[0] == "_" or (name[0].isupper() and "_" in name) else name


def applied(name: str, operands: list[Term], kind: Kind) -> Term:
    return Term(" ".join([name, *(operand.within(ATOM) for operand in operands)]), kind, APPLICATION)


@dataclass
class Scope:
    """The variables that are certainly bound at a point of a function."""

    source: Source
    definitions: Definitions
    local_names: tuple[str, ...]
    bound: dict[str, Kind]
    assigned: set[str] = field(default_factory=set)

    def branch(self) -> "Scope":
        return Scope(self.source, self.definitions, self.local_names, dict(self.bound))

    def global_named(self, node: ast.expr) -> Any:
        is_global = isinstance(node, ast.Name) and node.id not in self.local_names
        return self.source.names.get(ast.unparse(node)) if is_global else None

    def expect(self, node: ast.expr, kind: Kind) -> Term:
        term = self.term(node)
        if kind == RULE and is_record(term.kind):
            self.definitions.rule(term.kind)
        elif term.kind != kind:
            raise self.source.refusal(node, "it has another type than its place needs")
        return term

    def term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant(bool(truth)):
                return Term(str(truth).lower(), BOOL)
            case ast.Constant(int(number)):
                return Term(str(number), NUMBER)
            case ast.Name(name) if name in self.bound:
                return Term(variable(name), self.bound[name])
            case ast.Name():
                raise self.source.refusal(node, "it is not a local variable that every path has set")
            case ast.Attribute(owner, name):
                return self.field_of(self.term(owner), name, node)
            case ast.UnaryOp(ast.USub(), operand):
                return Term(f"- {self.expect(operand, NUMBER).within(APPLICATION)}", NUMBER, SUM)
            case ast.UnaryOp(ast.Not(), operand):
                return applied("negb", [self.expect(operand, BOOL)], BOOL)
            case ast.BinOp(left, operator, right) if type(operator) in _ARITHMETIC:
                sign, level = _ARITHMETIC[type(operator)]
                a, b = self.expect(left, NUMBER), self.expect(right, NUMBER)
                return Term(f"{a.within(level)} {sign} {b.within(level - 1)}", NUMBER, level)
            case ast.Compare(left, operators, others) if {*map(type, operators)} <= _COMPARISONS.keys():
                sides = [self.expect(side, NUMBER).within(SUM) for side in (left, *others)]
                links = zip(pairwise(sides), (_COMPARISONS[type(sign)] for sign in operators), strict=True)
                return _joined("&&", [Term(f"{a} {sign} {b}", BOOL, COMPARISON) for (a, b), sign in links])
            case ast.BoolOp(operator, operands):
                sign = "&&" if isinstance(operator, ast.And) else "||"
                return _joined(sign, [self.expect(operand, BOOL) for operand in operands])
            case ast.IfExp(test, body, otherwise):
                condition, chosen = self.expect(test, BOOL), self.term(body)
                other = self.expect(otherwise, chosen.kind)
                return Term(f"if {condition.text} then {chosen.text} else {other.text}", chosen.kind, LOOSEST)
            case ast.Tuple([_, _, *_] as parts):
                texts, kinds, _ = zip(*map(self.term, parts), strict=True)
                return Term(f"({', '.join(texts)})", kinds)
            case ast.List([only]) if is_heap_entry((entry := self.term(only)).kind):
                return Term(f"[{entry.text}]", Heap(entry.kind))
            case ast.Subscript(owner, ast.Constant(0)) if isinstance((heap := self.term(owner)).kind, Heap):
                return applied("first", [self.placeholder(heap.kind), heap], heap.kind.entry)
            case ast.Call(function, [operand], []) if self.global_named(function) is bool:
                if isinstance((heap := self.term(operand)).kind, Heap):
                    return applied("is_nonempty", [heap], BOOL)
            case ast.Call():
                signature, _, term = self.call(node)
                if signature.updates is not None or signature.consumes:
                    raise self.source.refusal(node, "a call that may change a list is not covered here")
                return term
        raise self.source.refusal(node)

    def field_of(self, whole: Term, name: str, node: ast.AST) -> Term:
        if not is_record(whole.kind) or name not in fields(whole.kind):
            raise self.source.refusal(node, "it is not a field of a NamedTuple")
        self.definitions.record(whole.kind)
        return Term(f"{whole.within(ATOM)}.({whole.kind.__name__}_{name})", fields(whole.kind)[name])

    def placeholder(self, heap: Heap) -> Term:
        """Returns the entry that an empty list gives in Coq, where Python raises IndexError."""
        constructor = self.definitions.record(heap.entry)
        return applied(constructor.name, [Term("0", NUMBER)] * len(constructor.parameters), heap.entry)

    def call(self, node: ast.Call) -> tuple[Signature, list[ast.expr], Term]:
        """Translates a call, and returns the callee, its arguments with `self` first, and the application."""
        arguments = [node.func.value, *node.args] if isinstance(node.func, ast.Attribute) else node.args
        signature = self._callee(node.func)
        if node.keywords or len(arguments) != len(signature.parameters):
            raise self.source.refusal(node, "every argument must be given, by position")
        operands = list(map(self.expect, arguments, signature.parameters))
        return signature, arguments, applied(signature.name, operands, signature.returns)

    def _callee(self, node: ast.expr) -> Signature:
        if isinstance(node, ast.Attribute):
            owner = self.term(node.value).kind
            if owner == RULE and node.attr in _RULE_METHODS:
                return _RULE_METHODS[node.attr]
            callee = vars(owner).get(node.attr) if is_record(owner) else None
        else:
            owner, callee = None, self.global_named(node)
        for primitive, signature in _PRIMITIVES:
            if callee is primitive and owner is None:
                return signature
        if is_record(callee) and owner is None:
            return self.definitions.record(callee)
        if isinstance(callee, FunctionType):
            return self.definitions.function(callee, owner)
        raise self.source.refusal(node, "this function is not covered")


def _joined(sign: str, operands: list[Term]) -> Term:
    if len(operands) == 1:
        return operands[0]
    return Term(f" {sign} ".join(operand.within(APPLICATION) for operand in operands), BOOL, SUM)
