"""The calls of snopt-python, SNOPT's own Python package. A program for that changes only its import line."""

from snopt_py.links.snopt.interface_a import snopta
from snopt_py.links.snopt.interface_b import snoptb, snoptc
from snopt_py.links.snopt.interface_qp import sqopt
from snopt_py.links.snopt.options import SNOPT_options
from snopt_py.links.snopt.solution import SNOPT_solution

__all__ = ["SNOPT_options", "SNOPT_solution", "snopta", "snoptb", "snoptc", "sqopt"]
