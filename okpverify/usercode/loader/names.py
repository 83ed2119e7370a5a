"""What each name in some statements may stand for: a function, a class, a library or a variable."""

import ast
from collections import defaultdict
from collections.abc import Callable

from okpverify.usercode.loader.statement import last_word, module_of

Function = ast.FunctionDef | ast.AsyncFunctionDef
CLASS_HOOKS = {"__new__", "__init_subclass__", "__class_getitem__"}
_PLAIN_DECORATORS = {"staticmethod", "classmethod", "property", "abstractmethod", "dataclass"}


class Names:
    def __init__(self, nodes: list[ast.AST], exported: set[str], is_local: Callable[[str], bool]) -> None:
        self.functions, self.packages = defaultdict[str, list[Function]](list), dict[str, str]()
        self.variables, self.methods, self.imported = set[str](), set[ast.AST](), dict[str, str]()
        classes = {node.name for node in nodes if isinstance(node, ast.ClassDef)}
        constructed = set[ast.AST]()
        for node in nodes:
            match node:
                case ast.FunctionDef() | ast.AsyncFunctionDef():
                    self.functions[node.name].append(node)
                    if is_decorated(node):
                        self.variables.add(node.name)
                case ast.ClassDef(name, body=body):
                    self.methods.update(body)
                    self.functions[name] += [
                        f for f in body if isinstance(f, Function) and f.name == "__init__"
                    ]
                case ast.Import(names) | ast.ImportFrom(names=names):
                    for alias in names:
                        module = module_of(node) if isinstance(node, ast.ImportFrom) else alias.name
                        name = alias.asname or alias.name.partition(".")[0]
                        self.imported[name] = alias.name
                        if not is_local(module):
                            self.packages[name] = module.partition(".")[0]
                case ast.Assign([ast.Name() as target], ast.Call(maker)) if last_word(maker) in classes:
                    constructed.add(target)
                case ast.Name(name, ast.Store()) if node not in constructed:
                    self.variables.add(name)
                case ast.arg(name):
                    self.variables.add(name)
        self.instances = set(map(last_word, constructed)) - self.variables - classes - self.imported.keys()
        """The names that only ever hold an instance, and so no class, function or module."""
        self.variables |= set(map(last_word, constructed))
        self.namespaces = {*classes, *self.functions, *self.imported, *exported}
        used = {getattr(node, part, None) for node in nodes for part in ("func", "annotation", "returns")}
        used |= {node.value for node in nodes if isinstance(node, ast.Attribute)}
        makers = {"type", "classmethod", "__class__", "__func__", *CLASS_HOOKS}
        self.lends = any(
            last_word(node) in makers
            or getattr(node, "name", "") in makers
            or is_decorated(node)
            or (last_word(node) in self.namespaces and node not in used)
            for node in nodes
        )
        """Whether a variable may come to hold a class, a function or a module."""

    def package(self, node: ast.AST) -> str | None:
        """The library that an expression starts from."""
        while isinstance(node, ast.Attribute | ast.Subscript | ast.Call):
            node = node.func if isinstance(node, ast.Call) else node.value
        return self.packages.get(last_word(node))


def is_decorated(node: ast.AST) -> bool:
    """Whether a decorator may call the definition, or put something else in its place."""
    makers = [getattr(part, "func", part) for part in getattr(node, "decorator_list", ())]
    return not _PLAIN_DECORATORS.issuperset(map(last_word, makers))
