"""NLSSOL is NPSOL with J'J for its Hessian, at first and then every few iterations."""

from snopt_py.nlp.line_search_sqp.settings import GaussNewtonSettings
from snopt_py.pipelines.plan import Plan
from snopt_py.solvers.nlssol.options import NlssolOptions
from snopt_py.solvers.npsol import preset as npsol


def preset(options: NlssolOptions) -> Plan:
    return npsol.preset(options, GaussNewtonSettings(options.starts_from_jacobian, options.reset_frequency))
