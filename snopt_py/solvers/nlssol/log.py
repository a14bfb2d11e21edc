"""NLSSOL's logs are NPSOL's, with its own name and two more parameters."""

from snopt_py.report.dialect import Dialect
from snopt_py.solvers.nlssol.options import NlssolOptions
from snopt_py.solvers.npsol import log as npsol


def dialect(options: NlssolOptions) -> Dialect:
    first = "J'J" if options.starts_from_jacobian else "Unit"
    return npsol.dialect(options, f"\n\n{first} initial Hessian= | reset_frequency")
