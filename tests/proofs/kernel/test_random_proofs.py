"""Rules applied at random must make only theorems that hold in small models, if their obligations do.

A model's numbers are 0, 1 and 2, with sums taken modulo 3. That is not the real line, but no rule needs it to
be, as long as each obligation is judged in the same model and no formula holds a constant. A formula is
evaluated without the kernel's substitution.
"""

import random
from collections import Counter
from itertools import product

from okpverify.proofs.kernel import binding
from okpverify.proofs.kernel import theorem as rules
from okpverify.proofs.kernel.nodes import bottom_up
from okpverify.proofs.kernel.terms import (
    Formula,
    define,
    empty,
    equal,
    exists,
    forall,
    function,
    implies,
    real,
    variable,
    where,
    wrapped,
)

X, Y, Z = map(real, "xyz")
ITEMS, SO_FAR = variable("list", 1), real("so far")
F = function("f")
RULES = ("assume", "follows", "controlled", "instantiate", "cut", "discharge")
RULES += ("generalise", "specialise", "choose", "rewrite", "induct")
NUMBERS = (0, 1, 2)
LISTS = ((), (0,), (1,), (2,), (1, 0), (2, 2), (1, 0, 2))
"""Each comes with its beginnings, so induction holds of them."""
_VALUES = {"Real": NUMBERS, "Bool": (False, True), 1: LISTS}
_OPERATIONS = {
    "true": lambda: True,
    "false": lambda: False,
    "not": lambda a: not a,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "<": lambda a, b: a < b,
    "=": lambda a, b: a == b,
    "+": lambda a, b: (a + b) % 3,
    "ite": lambda test, a, b: a if test else b,
    "nil": lambda: (),
    "snoc": lambda items, entry: (*items, entry),
}


def _binds(quantifier):
    height, sorts = quantifier.label
    return [((height, position), sort) for position, sort in enumerate(sorts)]


class Model:
    """The seed fixes the arbitrary functions, and which member of a set is chosen."""

    def __init__(self, seed):
        self.seed, self._drawn, self._unbound, self._values = seed, {}, {}, {}

    def _draw(self, key, options):
        if key not in self._drawn:
            self._drawn[key] = random.Random(repr((self.seed, key))).choice(options)
        return self._drawn[key]

    def unbound(self, root):
        """Its free variables, each as a name and a sort."""
        if root not in self._unbound:
            for graph in bottom_up([root], self._unbound.__contains__):
                if graph not in self._unbound:
                    names = [(graph.label, graph.sort)] if graph.op == "var" else []
                    names += [name for part in graph.args for name in self._unbound[part]]
                    bound = _binds(graph) if graph.op == "forall" else []
                    self._unbound[graph] = [name for name in dict.fromkeys(names) if name not in bound]
        return self._unbound[root]

    def value(self, graph, given):
        key = graph, *(given[name] for name in self.unbound(graph))
        if key not in self._values:
            self._values[key] = self._value(graph, given)
        return self._values[key]

    def _value(self, graph, given):
        if graph.op == "var":
            return given[graph.label, graph.sort]
        if graph.op == "forall":
            return not self._breaking(graph, given)
        if graph.op == "choice":
            breaking = self._breaking(graph.args[0], given)
            return self._draw(breaking, breaking)[graph.label] if breaking else _VALUES[graph.sort][0]
        args = tuple(self.value(part, given) for part in graph.args)
        if graph.op == "apply":
            return self._draw((graph.label, args), _VALUES[graph.sort])
        return self._call(*graph.label, *args) if graph.op == "call" else _OPERATIONS[graph.op](*args)

    def _breaking(self, quantifier, given):
        names = _binds(quantifier)
        each = product(*(_VALUES[sort] for _, sort in names))
        body = quantifier.args[0]
        return tuple(one for one in each if not self.value(body, given | dict(zip(names, one, strict=True))))

    def _call(self, definition, index, items, *parameters):
        key, _, start, step = definition.cases[index]
        actual = items[:-1], items[-1] if items else None, *parameters
        given = {(one.label, one.sort): part for one, part in zip(definition.formals, actual, strict=True)}
        if not items:
            return self.value(start, given)
        before = self._call(definition, index, items[:-1], *parameters)
        return self.value(step, given | {(key.label, key.sort): before})

    def can_meet(self, true, false=()):
        """Whether some values of the free variables make the first formulas true and the others false."""
        names = list(dict.fromkeys(name for graph in (*true, *false) for name in self.unbound(graph)))
        for values in product(*(_VALUES[sort] for _, sort in names)):
            given = dict(zip(names, values, strict=True))
            if all(self.value(one, given) for one in true) and not any(
                self.value(one, given) for one in false
            ):
                return True
        return False


class Prover:
    """Each method named for a rule tries it on earlier theorems, on their parts, and on new formulas."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.theorems = [rules.assume(self.formula(2, reuse=False))]

    def theorem(self, fits=lambda graph: True):
        return self.pick([one for one in self.theorems[-8:] if fits(one.graph)] or self.theorems)

    def part(self, fits, theorem=None):
        """It may come from under a quantifier, with a bound variable loose."""
        theorem = theorem or self.theorem()
        parts = [one for one in bottom_up([theorem.graph, *theorem.hypotheses]) if fits(one)]
        return wrapped(self.pick(parts)) if parts else None

    def old(self, sort, reuse):
        return self.part(lambda one: one.sort == sort) if reuse and self.random.random() < 0.3 else None

    def term(self, depth, reuse=True):
        if (old := self.old("Real", reuse)) is not None:
            return old
        if depth <= 0 or self.random.random() < 0.6:
            return self.pick((X, Y, Z))
        a, b = self.term(depth - 1, reuse), self.term(depth - 1, reuse)
        (folded,) = define(ITEMS, [Z], (SO_FAR, X, F(SO_FAR + self.term(0, reuse))))
        return self.pick((F(a), a + b, where(a < b, F(a), b), folded, folded.at(list=ITEMS.then(a))))

    def formula(self, depth, reuse=True):
        if (old := self.old("Bool", reuse)) is not None:
            return old
        if depth <= 0 or self.random.random() < 0.2:
            a, b = self.term(1, reuse), self.term(1, reuse)
            return self.pick((a < b, a == b))
        a, b = self.formula(depth - 1, reuse), self.formula(depth - 1, reuse)
        bound = self.random.sample((X, Y, Z), self.pick((1, 1, 2)))
        return self.pick(
            (~a, a & b, a | b, equal(a, b), forall(bound, a), exists(bound, a), exists(bound, a))
        )

    def variable(self, theorem):
        found = self.part(lambda one: one.op == "var" and one.sort == "Real", theorem)
        return found if found is not None and self.random.random() < 0.6 else self.pick((X, Y, Z))

    def assume(self):
        return rules.assume(self.formula(2))

    def follows(self):
        premises = [self.theorem() for _ in range(self.pick((0, 1, 2)))]
        goal = self.pick((self.formula(1), *(one.conclusion | self.formula(0) for one in premises)))
        return rules.follows("", goal, iter(premises))

    def controlled(self):
        return rules.controlled(self.theorem(), "", "satisfiable", self.formula(0))

    def instantiate(self):
        names = self.random.sample("xyz", self.pick((1, 2)))
        return rules.instantiate(self.theorem(), **{name: self.term(1) for name in names})

    def cut(self):
        return rules.cut(self.theorem(), self.theorem())

    def discharge(self):
        theorem = self.theorem()
        return rules.discharge(theorem, self.pick((self.formula(0), *map(Formula, theorem.hypotheses))))

    def generalise(self):
        theorem = self.theorem()
        return rules.generalise(theorem, [self.variable(theorem) for _ in range(self.pick((1, 1, 2)))])

    def specialise(self):
        theorem = self.theorem(lambda graph: graph.op == "forall")
        count = len(theorem.graph.label[1]) if theorem.graph.op == "forall" else 1
        return rules.specialise(theorem, *(self.term(1) for _ in range(count)))

    def choose(self):
        return rules.choose(self.theorem(lambda graph: graph.op == "not" and graph.args[0].op == "forall"))[1]

    def rewrite(self):
        # Binders are where rewriting is hard, so half of the attempts aim at one.
        binder = self.pick(("forall", "choice", None, None))
        theorem = self.theorem(
            lambda graph: not binder or any(one.op == binder for one in bottom_up([graph]))
        )
        old = self.part(lambda one: one.op == "forall", theorem) if binder else None
        if old is None:
            old = self.part(lambda one: one.sort != 1, theorem)
        new = self.term(1) if old.node.sort == "Real" else self.formula(1)
        new = forall([X, Y][: len(old.node.label[1])], new) if old.node.op == "forall" else new
        equations = self.pick((rules.assume(equal(old, new)), self.theorem(lambda graph: graph.op == "=")))
        sides = {one.args[0]: one.args[1] for one in rules.conjuncts(equations.graph) if one.op == "="}
        rewritten = Formula(binding.substitute(theorem.graph, sides))
        return rules.rewrite(self.pick((rewritten, rewritten, self.formula(0))), theorem, equations)

    def induct(self):
        entry, other = self.pick((Y, Z, real("entry"))), self.term(0)
        (folded,) = define(ITEMS, [Z], (SO_FAR, X, self.pick((SO_FAR, Z, where(Z < SO_FAR, Z, SO_FAR)))))
        claim = self.pick((folded <= other, folded == other, folded >= other))
        cases = claim.at(list=empty(1)), implies(claim, claim.at(list=ITEMS.then(entry)))
        start, step = (self.pick((rules.follows("", case, []), rules.assume(case))) for case in cases)
        return rules.induct(claim, ITEMS, [entry], start, self.pick((step, step, step, start)))


def is_backed(theorem, model):
    """Whether each of its obligations has, in this model, the answer that the solver is asked for."""
    return all(model.can_meet(one.assertions) == (one.purpose != "step") for one in theorem.obligations())


def test_random_proofs_prove_only_what_holds():
    tested = Counter()
    for seed in range(250):
        prover, model = Prover(seed), Model(seed)
        for _ in range(60):
            rule = prover.pick(RULES)
            try:
                theorem = getattr(prover, rule)()
            except (rules.ProofError, TypeError):
                continue
            is_small = len(bottom_up([theorem.graph, *theorem.hypotheses])) <= 40
            if is_small and is_backed(theorem, model):
                assert not model.can_meet(theorem.hypotheses, [theorem.graph]), (seed, rule)
                # One whose hypotheses cannot be met says nothing, and nor would those made from it.
                if model.can_meet(theorem.hypotheses):
                    prover.theorems.append(theorem)
                    tested[rule] += 1
    assert min(tested[rule] for rule in RULES) >= 30, tested
