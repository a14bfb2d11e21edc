"""An independent, open implementation of the SOL optimization solvers.

The names in `__all__` are the public interface, with those of `links.openmdao` and `links.snopt`.
The rest is internal.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from snopt_py.version import VERSION as __version__

if TYPE_CHECKING:
    from snopt_py.api import read, solve, write
    from snopt_py.links.scipy_least_squares import least_squares
    from snopt_py.links.scipy_minimize import minimize
    from snopt_py.model.errors import InputError, InputWarning, Undefined
    from snopt_py.model.iterate import Iterate
    from snopt_py.model.problem import Problem
    from snopt_py.model.result import Result

__all__ = [
    "InputError",
    "InputWarning",
    "Iterate",
    "Problem",
    "Result",
    "Undefined",
    "__version__",
    "least_squares",
    "minimize",
    "read",
    "solve",
    "write",
]

_LINKS = {"minimize": "snopt_py.links.scipy_minimize", "least_squares": "snopt_py.links.scipy_least_squares"}

if find_spec("snopt_py._cython_support") is None:
    raise ImportError(
        f"the kernels in {__path__[0]} are not compiled. Run `pip install -e .` in the checkout's root, "
        "or start Python in another folder to use an installed copy."
    )


def __getattr__(name: str) -> Any:
    """Load NumPy and the solvers on first use, so that the command can catch Ctrl-C before that."""
    if name not in __all__:
        raise AttributeError(f"module 'snopt_py' has no attribute '{name}'")
    module = import_module(_LINKS.get(name, "snopt_py.model.errors"))
    globals()[name] = getattr(module if hasattr(module, name) else import_module("snopt_py.api"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
