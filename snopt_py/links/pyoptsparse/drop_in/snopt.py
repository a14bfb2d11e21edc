"""The module that pyOptSparse imports as `snopt`. snopt-python's has that name too, so its calls are here.

pyOptSparse hides every other folder while it imports this, so the names are fetched on first use.
"""

from importlib import import_module
from typing import Any

__all__ = ["SNOPT_options", "SNOPT_solution", "snopta", "snoptb", "snoptc", "sqopt"]  # noqa: F822


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module("snopt_py.links.snopt"), name)
    if (
        not name.startswith("_")
        and name in (routines := import_module("snopt_py.links.pyoptsparse.routines")).__all__
    ):
        return getattr(routines, name)
    raise AttributeError(f"module 'snopt' has no attribute '{name}'")
