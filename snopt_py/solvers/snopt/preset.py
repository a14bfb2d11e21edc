"""SNOPT is the sparse pipeline for LPs and convex QPs, and the SQP method with a line search for the rest."""

from functools import partial

from snopt_py.pipelines.lp_qp import solve_sparse
from snopt_py.pipelines.plan import NlpPipeline, Plan
from snopt_py.solvers.qp_preset import qp_plan
from snopt_py.solvers.snopt.options import SnoptOptions


def preset(options: SnoptOptions) -> Plan:
    return Plan(lambda: partial(solve_sparse, qp_plan(options)), lambda: _nonlinear(options))


def _nonlinear(options: SnoptOptions) -> NlpPipeline:
    from snopt_py.solvers.nlp_preset import nonlinear_pipeline
    from snopt_py.solvers.snopt.nonlinear_preset import barrier, sqp

    return nonlinear_pipeline(options, sqp, barrier=barrier)
