"""What a hot start keeps in SNOPT's arrays, and the module that hands those to pyOptSparse."""

import shlex
import subprocess
import sys

import numpy as np
import pytest

from snopt_py import InputError
from snopt_py.links.pyoptsparse.stored_options import add_line, stored_lines, take_lines
from snopt_py.links.pyoptsparse.work_arrays import WorkArrays, real_length
from snopt_py.model.start import BarrierMemory, Memory, Start

COLUMNS = np.arange(4, dtype=np.intc)
BARE = Start(np.zeros(6, np.intc), np.zeros(6), True, np.ones(2))


def hessian(memory):
    root = np.diag(np.sqrt(memory.diagonal))
    for s, v in memory.pairs:
        root = root @ (np.eye(4) + np.outer(s, v))
    return root.T @ root


def arrays(is_full, length=None):
    return WorkArrays(np.zeros(500, np.intc), np.zeros(length or real_length(2, 4, is_full, 9)), 2, is_full)


@pytest.mark.parametrize("is_full", [False, True])
def test_the_hessian_comes_back_as_updates_are_added_and_dropped(is_full):
    generator, work = np.random.default_rng(0), arrays(is_full)
    pairs = generator.normal(size=(9, 2, 4)) / 3
    for kept in pairs[:0], pairs[:2], pairs[:7], pairs[4:], pairs[:0]:
        memory = Memory(COLUMNS, generator.uniform(1, 9, 4), kept)
        work.store(Start(BARE.state, BARE.value, memory=memory), np.array([5.0, 6.0]))
        assert hessian(work.with_memory(BARE, COLUMNS).memory) == pytest.approx(hessian(memory), abs=1e-12)
    assert work.rw[work.iw[303] - 1 :][: work.iw[22]].tolist() == [5, 6]


def test_the_memory_of_the_barrier_method_comes_back():
    memory, work = (
        BarrierMemory(np.array([1.0, 2]), 3.0, np.array([4.0]), np.arange(5.0), 6.0, 7.0),
        arrays(True),
    )
    work.store(Start(BARE.state, BARE.value, barrier_memory=memory), None)
    np.testing.assert_equal(tuple(work.with_memory(BARE, COLUMNS).barrier_memory), tuple(memory))


def test_arrays_that_are_too_short_or_foreign_give_no_memory():
    start = Start(BARE.state, BARE.value, memory=Memory(COLUMNS, np.ones(4), np.zeros((0, 2, 4))))
    (short := arrays(True, 5)).store(start, None)
    (foreign := arrays(True)).iw.fill(1)
    assert [work.with_memory(BARE, COLUMNS).memory for work in (short, foreign)] == [None, None]


def test_options_stay_in_cw_only_if_they_are_sticky():
    cw = np.full((73, 8), b"-")
    assert stored_lines(cw) == []
    for limit in range(99):
        add_line(cw, f"Major iterations limit {limit}")
    cw[51:55] = b"1"
    assert (take_lines(cw), stored_lines(cw)) == (["Major iterations limit 98"], [])
    add_line(cw, "Sticky parameters Yes")
    add_line(cw, "Maximize")
    assert take_lines(cw) == take_lines(cw) == ["Maximize"]
    with pytest.raises(InputError, match="raise the Total character workspace"):
        add_line(cw, "Major feasibility tolerance 1.0000e-8")


def test_the_printed_folder_has_a_module_that_imports_with_all_else_hidden(command):
    status, output, _ = command("pyoptsparse")
    verb, setting = shlex.split(output)
    name, folder = setting.split("=", 1)
    assert (status, verb, name) == (0, "export", "PYOPTSPARSE_IMPORT_SNOPT_FROM")
    script = f"""
import importlib, sys, typing
path, sys.path = sys.path, [{folder!r}]
snopt = importlib.import_module("snopt")
sys.path = path
from snopt import *
print(snopt.sntitle().decode(), snopta.__name__, hasattr(snopt, "np"))
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.startswith("S N O P T  7.7.7 ")
    assert printed.endswith(" snopta False\n")
