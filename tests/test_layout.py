"""Imports point down the table in docs/development.md."""

import re

import pytest
from conftest import ROOT

ORDER = re.findall(r"(?m)^\| `(\w+)(?:/|\.py)` \|", (ROOT / "docs/development.md").read_text())


def test_the_table_has_every_package():
    assert {path.parent.name for path in ROOT.glob("snopt_py/*/__init__.py")} | {"api"} == set(ORDER)


@pytest.mark.parametrize("package", ORDER)
def test_a_package_imports_only_those_below_it(package):
    paths = [*ROOT.glob(f"snopt_py/{package}/**/*.py"), *ROOT.glob(f"snopt_py/{package}.py")]
    used = {
        name
        for path in paths
        for name in re.findall(r"from \S*snopt_py\.(\w+)\S* import (?!serve)", path.read_text())
    }
    assert used - {"version"} <= set(ORDER[ORDER.index(package) :])
