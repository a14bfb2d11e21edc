"""SQOPT is the sparse pipeline for LPs and convex QPs."""

from dataclasses import replace
from functools import partial

from snopt_py.pipelines.lp_qp import solve_sparse
from snopt_py.pipelines.plan import Plan
from snopt_py.solvers.qp_preset import qp_plan
from snopt_py.solvers.sqopt.options import SqoptOptions


def preset(options: SqoptOptions) -> Plan:
    """Version 7 calls only a QP's minimizer weak."""
    flags_weak = options.log_style != "7.7"
    return Plan(lambda: partial(solve_sparse, replace(qp_plan(options), flags_weak_linear_optima=flags_weak)))
