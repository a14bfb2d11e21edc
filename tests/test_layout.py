"""The source has the layout that docs/development.md describes."""

import re
from pathlib import Path

import pytest
from conftest import ROOT
from source_tree import SourceTree

from snopt_py.solvers.registry import SOLVERS

GUIDE = (ROOT / "docs/development.md").read_text()
TABLE = re.findall(r"(?m)^\| `(\w+)(?:/|\.py)` \|", GUIDE.split("\n## ")[1])
LAYERS = ["__main__", "__init__", *TABLE, "version"]
ALGORITHMS = ["control", "qp", "activeset", "interior", "presolve", "nlp", "pipelines"]
PRODUCT_NAMES = ["snopt_py", "snopt-py", "pysnopt"]


def folders_that_mirror_nothing(tests, tree):
    folders = {path.parent.relative_to(tests).parts for path in tests.rglob("*.py")}
    return sorted(
        "/".join(parts)
        for parts in folders
        if parts[:1] not in [("released",), ("manual",), ("benchmarks",)]
        and ".".join([tree.root, *parts]) not in tree.packages
    )


@pytest.fixture(scope="module")
def source():
    return SourceTree(ROOT / "snopt_py")


def test_no_modules_import_one_another_in_a_circle(source):
    assert source.circle() == []


def test_the_table_has_every_package_once(source):
    assert sorted({source.layer(module) for module in source.imports}) == sorted(LAYERS)


def test_every_path_in_the_guide_exists():
    paths = re.findall(r"`(\w+/[\w/.]*)`", GUIDE)
    assert len(paths) > len(TABLE)
    assert [
        path for path in paths if not ((ROOT / path).exists() or (ROOT / "snopt_py" / path).exists())
    ] == []


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_a_package_imports_only_those_below_it(source, layer):
    assert source.imports_between([layer], LAYERS[: LAYERS.index(layer)]) == []


@pytest.mark.parametrize("layer", ["options", "report"])
def test_what_the_solvers_share_names_none_of_them(source, layer):
    assert f"snopt_py.{layer}" in source.packages
    assert source.mentions(layer, SOLVERS, aside=PRODUCT_NAMES) == []


@pytest.mark.parametrize("layer", ALGORITHMS)
def test_an_algorithm_knows_neither_options_nor_solvers(source, layer):
    assert f"snopt_py.{layer}" in source.packages
    assert source.imports_between([layer], ["options", "solvers"]) == []


def test_no_private_method_is_overridden_from_another_package(source):
    assert source.private_overrides() == []


def test_the_folders_of_the_tests_mirror_the_packages(source):
    assert folders_that_mirror_nothing(ROOT / "tests", source) == []


# The remaining tests show on small packages that each check finds what it is meant to.


def made_up(files):
    for name, text in {"__init__.py": "", "high/__init__.py": "", "low/__init__.py": "", **files}.items():
        Path("app", name).parent.mkdir(parents=True, exist_ok=True)
        Path("app", name).write_text(text)
    return SourceTree("app")


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".py", "import app.high.a"),
        (".py", "import os, app.high.a as other"),
        (".py", "from app.high import a"),
        (".py", "from app.high.a import (\n    f,\n)"),
        (".py", "from ..high.a import f"),
        (".py", "def g():\n    from app.high.a import f"),
        (".py", "if TYPE_CHECKING:\n    from app.high.a import f"),
        (".py", "from cython.cimports.app.high.a import f"),
        (".py", "import_module('app.high.a')"),
        (".py", "run([python, '-c', 'from app.high.a import f; f()'])"),
        (".pyi", "from app.high.a import f"),
        (".pxd", "from app.high.a cimport f\n\ncdef class B:\n    cdef double[::1] x"),
        (".pxd", "from app.high cimport (\n    a,\n)"),
        (".pxd", "cimport cython\ncimport app.high.a"),
    ],
)
def test_every_form_of_import_is_seen(suffix, text):
    tree = made_up({"high/a.py": "from app.low.b import g", f"low/b{suffix}": text})
    assert set(tree.circle()) == {"app.high.a", "app.low.b"}
    assert tree.imports_between(["low"], ["high"]) == [("app.low.b", "app.high.a")]


def test_a_long_circle_within_a_package_is_given_in_order():
    tree = made_up({f"low/{this}.py": f"from . import {following}" for this, following in ("ab", "bc", "ca")})
    assert "".join(module[-1] for module in tree.circle()) in ("abca", "bcab", "cabc")


def test_comments_and_docstrings_import_nothing():
    quiet = {"low/b.py": '"""See app.high.a."""\n# import app.high.a', "low/b.pxd": "# cimport app.high.a"}
    assert made_up({"high/a.py": "import app.low.b", **quiet}).circle() == []


@pytest.mark.parametrize(
    ("text", "circle"),
    [("from app.low import c", set()), ("from app.low import f", {"app.low", "app.low.b"})],
)
def test_a_package_counts_as_a_module_only_where_it_is_imported_by_name(text, circle):
    tree = made_up({"low/__init__.py": "from app.low.b import f", "low/b.py": text, "low/c.py": ""})
    assert set(tree.circle()) == circle


def test_a_name_is_found_in_any_case_and_in_file_names_but_not_in_the_product_name():
    tree = made_up({"low/a.py": "import pysnopt\nclass SnoptLog: ...\n# As MINOS does.", "low/minos.py": ""})
    found = tree.mentions("low", ["snopt", "minos"], aside=["pysnopt"])
    assert found == ["low/a.py:2: snopt", "low/a.py:3: minos", "low/minos.py:0: minos"]


@pytest.mark.parametrize(
    ("imports", "base"),
    [
        ("from app.low.b import Base", "Base"),
        ("from app.low.b import Base as Other", "Other[int]"),
        ("from app.low import b", "b.Base"),
        ("import app.low.b", "app.low.b.Base"),
        ("from cython.cimports.app.low.b import Base", "Base"),
        ("from app.low.c import Base", "Base"),
        ("from app.low.b import Base\nclass Middle(Base): ...", "Middle"),
    ],
)
def test_only_a_private_override_across_packages_is_found(imports, base):
    methods = "".join(f"    def {name}(self): ...\n" for name in ("__init__", "step", "_hook"))
    tree = made_up(
        {
            "low/b.py": f"class Base:\n{methods}",
            "low/c.py": "from app.low.b import Base",
            "low/d.py": f"from app.low.b import Base\nclass Sibling(Base):\n{methods}",
            "high/a.py": f"{imports}\nclass Heir({base}):\n{methods}    def _own(self): ...",
        }
    )
    assert tree.private_overrides() == [("app.high.a.Heir._hook", "app.low.b.Base")]


def test_a_folder_of_tests_without_a_package_is_found():
    for folder in ".", "low", "low/deep", "misc", "released/0.1.0":
        Path("checks", folder).mkdir(parents=True, exist_ok=True)
        Path("checks", folder, "test_it.py").touch()
    assert folders_that_mirror_nothing(Path("checks"), made_up({})) == ["low/deep", "misc"]
