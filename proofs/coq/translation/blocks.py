"""Python statements, as lines of `let ... in`.

A list is changed in place in Python, and replaced in Coq. The two agree because a list never has two names:
no variable can be set to anything that holds one, and a function receives at most one.
"""

import ast
from heapq import heappop, heappush

from .expressions import ATOM, Scope, Term, applied, variable
from .source import BOOL, NUMBER, Heap, Kind, fields, is_docstring, is_record, lists_in

_RESULT, _HEAP = "result''", "heap''"


class Body:
    """The statements of one function. `updated` names the list that it returns beside its result."""

    def __init__(self, returns: Kind, updated: str | None) -> None:
        self._returns, self._updated = returns, updated

    def returning(self, statements: list[ast.stmt], scope: Scope) -> list[str]:
        """Translates statements that must end in a `return` on every path."""
        if not statements:
            raise scope.source.refusal(scope.source.tree, "a path through it returns nothing")
        head, *rest = statements
        if rest and _always_returns([head]):
            raise scope.source.refusal(rest[0], "it is never reached")
        match head:
            case ast.Return(ast.expr() as result):
                return [self._result(result, scope)]
            case ast.If(test, body, otherwise) if any(
                isinstance(node, ast.Return) for node in ast.walk(head)
            ):
                yes, no = (
                    self.returning(part if _always_returns(part) else part + rest, scope.branch())
                    for part in (body, otherwise)
                )
                return [f"if {scope.expect(test, BOOL).text} then", *indented(yes), "else", *no]
            case ast.While(_, _, []):
                return self._loop(head, rest, scope)
        return _statement(head, scope) + self.returning(rest, scope)

    def _result(self, node: ast.expr, scope: Scope) -> str:
        if self._updated:
            return f"({scope.expect(node, self._returns).text}, {variable(self._updated)})"
        if isinstance(node, ast.Call) and scope.global_named(node.func) is not bool:
            # Nothing runs after this call, so it may consume its argument.
            signature, _, term = scope.call(node)
            if signature.consumes and term.kind == self._returns:
                return term.text
        return scope.expect(node, self._returns).text

    def _loop(self, loop: ast.While, rest: list[ast.stmt], scope: Scope) -> list[str]:
        """Translates a loop with one turn for each entry of the state's list. Past that it answers -1."""
        state = scope.bound.get("state")
        if self._returns != (NUMBER, state) or scope.source.tree.name != "step" or not lists_in(state):
            raise scope.source.refusal(loop, "a loop is covered only in a step whose state holds a list")
        inside = scope.branch()
        body = _statements(loop.body, inside)
        carried = _merge(loop, scope, inside, scope.branch())
        lines = [
            f"match while_loop (length {_list_in(Term('state', state), scope, loop).within(ATOM)})",
            f"  (fun {_pattern(carried)} => {scope.expect(loop.test, BOOL).text})",
            f"  (fun {_pattern(carried)} =>",
            *indented(indented([*body, f"{_tuple(carried)})"])),
            f"  {_tuple(carried)} with",
            "| None => (-1, state)",
            f"| Some {_tuple(carried)} =>",
        ]
        return [*lines, *indented(self.returning(rest, scope)), "end"]


def indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def _statements(statements: list[ast.stmt], scope: Scope) -> list[str]:
    return [line for statement in statements for line in _statement(statement, scope)]


def _statement(node: ast.stmt, scope: Scope) -> list[str]:
    match node:
        case ast.Expr(ast.Call(function, [place, entry], [])) if scope.global_named(function) is heappush:
            heap = _heap(place, scope)
            whole = Term("entry", heap.kind.entry)
            compared = "; ".join(scope.field_of(whole, name, node).text for name in fields(whole.kind))
            order = Term(f"(fun entry => [{compared}])", None)
            pushed = applied("heappush", [order, heap, scope.expect(entry, heap.kind.entry)], heap.kind)
            return _store(place, pushed, scope)
        case ast.Assign([ast.Subscript(place, ast.Constant(0))], entry):
            heap = _heap(place, scope)
            replaced = applied("replace_first", [heap, scope.expect(entry, heap.kind.entry)], heap.kind)
            return _store(place, replaced, scope)
        case ast.Assign([target], value):
            effects, term = _with_effects(value, scope)
            return [*effects, _bind(target, term, scope)]
        case ast.AugAssign(ast.Name() as target, operator, value):
            return [
                _bind(target, scope.term(ast.copy_location(ast.BinOp(target, operator, value), node)), scope)
            ]
        case ast.If(test, body, otherwise):
            condition, scopes = scope.expect(test, BOOL), (scope.branch(), scope.branch())
            yes, no = map(_statements, (body, otherwise), scopes)
            changed = _merge(node, scope, *scopes)
            yes, no = (indented([*part, _tuple(changed)]) for part in (yes, no))
            choice = [f"if {condition.text} then", *yes, "else", *no]
            return [f"let {_pattern(changed)} :=", *indented(choice), "in"]
        case _ if is_docstring(node):
            return []
    raise scope.source.refusal(node)


def _merge(node: ast.stmt, scope: Scope, one: Scope, other: Scope) -> list[str]:
    """Binds the variables that either path has set and both paths have, and returns their names."""
    changed = [name for name in one.bound if name in one.assigned | other.assigned and name in other.bound]
    if not changed or any(one.bound[name] != other.bound[name] for name in changed):
        raise scope.source.refusal(node, "its paths must set some variable, each to the same type")
    scope.bound |= {name: one.bound[name] for name in changed}
    scope.assigned |= set(changed)
    return changed


def _with_effects(node: ast.expr, scope: Scope) -> tuple[list[str], Term]:
    """Translates the right side of an assignment, which may be a call that changes a list, or its field."""
    match node:
        case ast.Attribute(ast.Call() as call, name):
            effects, whole = _with_effects(call, scope)
            return effects, scope.field_of(whole, name, node)
        case ast.Call(function, [place], []) if scope.global_named(function) is heappop:
            heap = _heap(place, scope)
            term = applied("heappop", [scope.placeholder(heap.kind), heap], heap.kind.entry)
        case ast.Call(function) if scope.global_named(function) is not bool:
            signature, arguments, term = scope.call(node)
            if signature.updates is None:
                return [], scope.term(node)
            place = arguments[signature.updates]
        case _:
            return [], scope.term(node)
    stored = _store(place, Term(_HEAP, scope.term(place).kind), scope)
    return [f"let '({_RESULT}, {_HEAP}) := {term.text} in", *stored], Term(_RESULT, term.kind)


def _bind(target: ast.expr, term: Term, scope: Scope) -> str:
    targets, parts = [target], [term.kind]
    if isinstance(target, ast.Tuple) and isinstance(term.kind, tuple):
        targets, parts = target.elts, list(term.kind)
    kinds = {name.id: kind for name, kind in zip(targets, parts, strict=False) if isinstance(name, ast.Name)}
    if not len(kinds) == len(targets) == len(parts):
        raise scope.source.refusal(target, "only a name, or a name for each part of a tuple, can be assigned")
    if lists_in(term.kind):
        raise scope.source.refusal(target, "a list would get a second name")
    if any(scope.bound.get(name, kind) != kind for name, kind in kinds.items()):
        raise scope.source.refusal(target, "a variable must keep its type")
    scope.bound |= kinds
    scope.assigned |= kinds.keys()
    return f"let {_pattern(list(kinds))} := {term.text} in"


def _heap(place: ast.expr, scope: Scope) -> Term:
    if not isinstance((heap := scope.term(place)).kind, Heap):
        raise scope.source.refusal(place, "it is not a list")
    return heap


def _store(place: ast.expr, term: Term, scope: Scope) -> list[str]:
    """Replaces the list at `place`, and so each record on the way to it."""
    match place:
        case ast.Name(name):
            scope.assigned.add(name)
            return [f"let {variable(name)} := {term.text} in"]
        case ast.Attribute(owner, changed):
            whole = scope.term(owner)
            parts = [
                term if name == changed else scope.field_of(whole, name, place) for name in fields(whole.kind)
            ]
            return _store(owner, applied(whole.kind.__name__, parts, whole.kind), scope)
    raise scope.source.refusal(place, "only a list in a variable, or in its fields, can be changed")


def _list_in(state: Term, scope: Scope, node: ast.stmt) -> Term:
    if isinstance(state.kind, Heap):
        return state
    if not is_record(state.kind):
        raise scope.source.refusal(node, "the state must keep its list in a field")
    [name] = (name for name, kind in fields(state.kind).items() if lists_in(kind))
    return _list_in(scope.field_of(state, name, node), scope, node)


def _always_returns(statements: list[ast.stmt]) -> bool:
    return any(
        isinstance(node, ast.Return)
        or (isinstance(node, ast.If) and _always_returns(node.body) and _always_returns(node.orelse))
        for node in statements
    )


def _tuple(names: list[str]) -> str:
    return variable(names[0]) if len(names) == 1 else f"({', '.join(map(variable, names))})"


def _pattern(names: list[str]) -> str:
    return _tuple(names) if len(names) == 1 else f"'{_tuple(names)}"
