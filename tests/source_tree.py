"""The imports and classes of a package, read from its source without running it."""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

_CIMPORT = re.compile(r"(?m)^[ \t]*((?:from +\S+ +)?)cimport +(\([^)]*\)|(?:.*\\\n)*.*)")


def _parse(path):
    """A .pxd file is not Python, so only its cimports are kept, as imports."""
    text = path.read_text("utf-8")
    if path.suffix == ".pxd":
        text = "\n".join(f"{source}import {names}" for source, names in _CIMPORT.findall(text))
    return ast.parse(text, str(path))


class SourceTree:
    """A module is its .py, .pxd and .pyi files together, and a package is its __init__.py."""

    def __init__(self, folder):
        self.folder = Path(folder)
        self.root = self.folder.name
        self.nodes, self.packages = {}, set()
        for path in sorted(self.folder.rglob("*")):
            if path.suffix in (".py", ".pxd", ".pyi"):
                name = ".".join(path.relative_to(self.folder.parent).with_suffix("").parts)
                if path.stem == "__init__":
                    self.packages.add(name := name.removesuffix(".__init__"))
                self.nodes.setdefault(name, []).extend(ast.walk(_parse(path)))
        self.imports = {module: self._imported_by(module) for module in self.nodes}
        self.classes = {
            f"{module}.{node.name}": node
            for module, nodes in self.nodes.items()
            for node in nodes
            if isinstance(node, ast.ClassDef)
        }

    def layer(self, name):
        """The top-level package or module that a dotted name lies in."""
        return [*name.split("."), "__init__"][1]

    def circle(self):
        """Some modules of which each imports the next and the last is the first, or an empty list."""
        try:
            TopologicalSorter({module: sorted(used) for module, used in self.imports.items()}).prepare()
        except CycleError as error:
            return error.args[1][::-1]
        return []

    def imports_between(self, importers, imported):
        """The imports that lead from the first layers to the second."""
        return sorted(
            (module, used)
            for module in self.imports
            for used in self.imports[module]
            if self.layer(module) in importers and self.layer(used) in imported
        )

    def mentions(self, layer, words, aside):
        """Where a layer's file names or lines hold one of the words, other than within those set aside."""
        found = []
        for path in sorted((self.folder / layer).rglob("*")):
            if path.suffix in (".py", ".pxd", ".pyi"):
                name = path.relative_to(self.folder).as_posix()
                for number, line in enumerate([name, *path.read_text("utf-8").splitlines()]):
                    rest = re.sub("|".join(map(re.escape, aside)), " ", line.lower())
                    found += [f"{name}:{number}: {word}" for word in words if word in rest]
        return found

    def private_overrides(self):
        """Pairs of a private method and an ancestor in another layer that defines it too."""
        return sorted(
            (f"{name}.{method}", ancestor)
            for name in self.classes
            for ancestor in self._ancestors(name)
            if self.layer(ancestor) != self.layer(name)
            for method in self._private_methods(name) & self._private_methods(ancestor)
        )

    def _bindings(self, module):
        """For each name that an import statement brings in, its local name and its full one."""
        package = module if module in self.packages else module.rpartition(".")[0]
        for node in self.nodes[module]:
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = ""
                if isinstance(node, ast.ImportFrom):
                    prefix = resolve_name("." * node.level + (node.module or ""), package) + "."
                for alias in node.names:
                    yield alias.asname or alias.name, (prefix + alias.name).removeprefix("cython.cimports.")

    def _named_in_strings(self, module):
        """A string that holds a dotted name is bound for import_module or for another process."""
        docstrings = {node.value for node in self.nodes[module] if isinstance(node, ast.Expr)}
        for node in self.nodes[module]:
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
                names = re.findall(rf"\b{self.root}(?:\.\w+)+", node.value)
                yield from (name for name in names if self._home(name) != self.root)

    def _imported_by(self, module):
        names = [full for _, full in self._bindings(module)] + list(self._named_in_strings(module))
        return {self._home(name) for name in names} - {"", module}

    def _home(self, name):
        """The longest beginning of a dotted name that is a module, which is empty for another project's."""
        while name and name not in self.nodes:
            name = name.rpartition(".")[0]
        return name

    def _definition(self, module, name):
        """The class that a name means in a module, however often it was passed on, or None."""
        if f"{module}.{name}" in self.classes:
            return f"{module}.{name}"
        for local, full in self._bindings(module):
            if name == local or name.startswith(f"{local}."):
                full += name.removeprefix(local)
                if (home := self._home(full)) not in ("", module):
                    return self._definition(home, full.removeprefix(f"{home}."))
        return None

    def _ancestors(self, name):
        for base in self.classes[name].bases:
            written = ast.unparse(base.value if isinstance(base, ast.Subscript) else base)
            if (parent := self._definition(name.rpartition(".")[0], written)) not in (None, name):
                yield parent
                yield from self._ancestors(parent)

    def _private_methods(self, name):
        methods = (node.name for node in self.classes[name].body if isinstance(node, ast.FunctionDef))
        return {method for method in methods if method.startswith("_") and not method.endswith("__")}
