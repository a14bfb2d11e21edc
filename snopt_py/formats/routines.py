"""The Python file that holds a problem's functions."""

import sys
from contextlib import suppress
from pathlib import Path
from types import ModuleType

from snopt_py.formats.content import read_bytes
from snopt_py.formats.mps.nonlinear import Routines
from snopt_py.model.errors import InputError


def load_routines(path: Path) -> Routines:
    """Run the file, with its folder first on the import path as a script's would be."""
    code = compile(read_bytes(path), str(path), "exec")
    module = ModuleType(f"snopt_py_functions_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # Dataclasses and pickle look for the module there.
    folder = str(path.resolve().parent)
    sys.path.insert(0, folder)
    try:
        exec(code, module.__dict__)
    finally:
        with suppress(ValueError):
            sys.path.remove(folder)
    return routines_of(module, str(path))


def routines_of(holder: object, source: str) -> Routines:
    routines = Routines(source, *(getattr(holder, name, None) for name in Routines._fields[1:]))
    defined = [routine for routine in routines[1:] if routine is not None]
    if not defined or not all(map(callable, defined)):
        raise InputError(
            f"{source}: this must define one or more of the functions {', '.join(Routines._fields[1:])}"
        )
    return routines
