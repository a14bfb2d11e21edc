"""The registry is lazy, and its entries agree with their names."""

import subprocess
import sys

import pytest

from snopt_py.solvers.registry import SOLVERS


def modules_after(statement):
    code = f"import sys; from snopt_py.solvers.registry import SOLVERS; {statement}; print(*sys.modules)"
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()


def test_listing_the_solvers_does_not_import_numpy():
    assert "numpy" not in modules_after("list(SOLVERS)")


def test_looking_up_one_solver_loads_no_other():
    specs = [name for name in modules_after("SOLVERS['minos']") if name.endswith((".spec", ".log"))]
    assert {name.split(".")[2] for name in specs if name.startswith("snopt_py.solvers.")} == {"minos", "spec"}


@pytest.mark.parametrize("name", SOLVERS)
def test_the_options_and_the_banner_lead_back_to_the_entry(name):
    solver = SOLVERS[name]
    assert solver.options.solver_name == name
    assert solver.dialect(solver.options()).banner.replace(" ", "").lower() == name
