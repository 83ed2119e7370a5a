"""The source chooses with an `if`, and never by multiplying with a boolean."""

import ast

import jinja2
import pytest

PACKAGES = ("okpverify", "proofs", "adversaries")
TESTS = ("bool", "any", "all", "isinstance", "hasattr", "callable", "startswith", "endswith")


def name_of(node):
    return getattr(node, "id", None) or getattr(node, "attr", None) or getattr(node, "arg", None)


def is_boolean(node, flags):
    match node:
        case ast.Compare() | ast.UnaryOp(op=ast.Not()):
            return True
        case ast.BoolOp(values=parts):
            return any(is_boolean(part, flags) for part in parts)
        case ast.Call(func=function):
            return name_of(function) in TESTS or is_boolean(function, flags)
        case ast.Name(id=name) | ast.Attribute(attr=name):
            return name in flags or name.lstrip("_").startswith(("is_", "has_"))
    return False


def declared_flags(nodes):
    """Yields the names of the arguments, fields and functions that are annotated as `bool`."""
    for node in nodes:
        match node:
            case ast.arg(annotation=ast.Name("bool")):
                yield node.arg
            case ast.AnnAssign(annotation=ast.Name("bool")):
                yield name_of(node.target)
            case ast.FunctionDef(returns=ast.Name("bool")):
                yield node.name


def boolean_products(nodes, fields=frozenset()):
    """Yields the line of each product with a boolean. `fields` are flags that other files declare."""
    flags = set(declared_flags(nodes))
    fields = fields - ({node.arg for node in nodes if isinstance(node, ast.arg)} - flags)  # Not flags here.
    for node in nodes:
        if isinstance(node, ast.Assign) and is_boolean(node.value, flags):
            flags |= set(map(name_of, node.targets))
    for node in nodes:
        if isinstance(node, ast.BinOp | ast.AugAssign) and isinstance(node.op, ast.Mult):
            factors = (node.left, node.right) if isinstance(node, ast.BinOp) else (node.value,)
            if any(is_boolean(one, fields if isinstance(one, ast.Attribute) else flags) for one in factors):
                yield node.lineno


@pytest.mark.parametrize(
    ("code", "is_found"),
    [
        ("f\"item{'s' * (count != 1)}\"", True),
        ("[note] * bool(notes)", True),
        ("cost *= not cheap", True),
        ("def f(eager: bool): return ', eager' * eager", True),
        ("wide = width > 80\n['-'] * wide", True),
        ("' (whole)' * setting.integral", True),
        ("[0] * count", False),
        ("scale * (size or 1)", False),
    ],
)
def test_the_scan_tells_booleans_from_counts(code, is_found):
    assert bool(list(boolean_products(list(ast.walk(ast.parse(code))), frozenset({"integral"})))) == is_found


def test_no_code_multiplies_by_a_boolean(root):
    paths = [path for package in PACKAGES for path in (root / package).rglob("*.py")]
    files = {path.relative_to(root): list(ast.walk(ast.parse(path.read_bytes()))) for path in paths}
    classes = (node for nodes in files.values() for node in nodes if isinstance(node, ast.ClassDef))
    fields = frozenset(name for node in classes for name in declared_flags(node.body))
    found = [f"{path}:{line}" for path, nodes in files.items() for line in boolean_products(nodes, fields)]
    assert found == []


def test_no_template_multiplies_text_or_a_comparison(root):
    for path in (root / "okpverify" / "report" / "templates").iterdir():
        for product in jinja2.Environment().parse(path.read_text("utf-8")).find_all(jinja2.nodes.Mul):
            for factor in (product.left, product.right):
                is_text = isinstance(getattr(factor, "value", None), str)
                is_test = isinstance(factor, jinja2.nodes.Compare | jinja2.nodes.Not | jinja2.nodes.Test)
                assert not (is_text or is_test), f"{path.name}:{product.lineno}"
