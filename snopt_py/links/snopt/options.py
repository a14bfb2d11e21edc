"""SNOPT_options, and the SPECS lines that its settings stand for."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from snopt_py.formats.text import read_text
from snopt_py.links.fortran.options import read_leniently
from snopt_py.links.keywords import as_lines, is_valid, line_for
from snopt_py.model.errors import InputError, InputWarning
from snopt_py.options.declaration import Switch
from snopt_py.options.matching import look_up_options
from snopt_py.options.specs import split_blocks
from snopt_py.runs.given_options import Given, specs_line
from snopt_py.solvers.registry import TABLES

# These are no SPECS phrases. They have their defaults here.
_OWN = {
    "start type": "Cold",
    "specs filename": None,
    "print filename": "SNOPT.out",
    "summary": "yes",
    "verbose": False,
    "max memory attempts": 10,
}
_DEFAULTS = _OWN | {"infinite_bound": 1e20}
# These tune parts of SNOPT that have no counterpart here.
_FOREIGN = "minor phase1", "elastic weightmax", "linesearch debug", "cg preconditioning"
_HESSIANS = {"0": "limited memory", "1": "full memory", "2": "exact"}
# These give the SPECS line for a value.
_RESPELT: dict[str, Callable[[Any], str]] = {
    "derivative option": lambda value: f"Derivative level {3 * bool(value)}",
    "hessian type": lambda value: f"Hessian {_HESSIANS.get(str(value), value)}",
    "partial pricing": lambda value: f"Partial price {value}",
    "problem type": str,
    "reduced hessian limit": lambda value: f"Reduced Hessian dimension {value}",
    "solution print": lambda value: line_for("Solution", value, "snopt"),
    "suppress": lambda value: "Suppress parameters" * bool(value),
}


class SNOPT_options:
    """A name is one of snopt-python's, or any SPECS phrase, in any case. An unknown one is a RuntimeError."""

    def __init__(self) -> None:
        self._given: dict[str, tuple[str, Any]] = {}  # Each has the name as it was typed, and the value.

    def setOption(self, name: str, value: Any) -> None:
        """A value that the option cannot take is dropped, with a warning."""
        if (key := _key(name)) in _FOREIGN:
            warnings.warn(f"{name} has no effect", InputWarning, stacklevel=2)
            is_usable = True
        elif key == "start type":
            is_usable = str(value).capitalize() in ("Cold", "Warm", "Hot")
        else:
            is_usable = key in _OWN or value is None or is_valid(_line(name, value), "snopt")
        if not is_usable:
            warnings.warn(f"{name} cannot be {value!r}, so that is ignored", InputWarning, stacklevel=2)
            return
        self._given.pop(key, None)  # The later of two names for one option must come last.
        self._given[key] = name, value

    def getOption(self, name: str) -> Any:
        """Return None for an option that is left to the solver."""
        key = _key(name)
        return self._given[key][1] if key in self._given else _DEFAULTS.get(key)

    def resetOption(self, name: str) -> None:
        self._given.pop(_key(name), None)

    def printOptions(self) -> None:
        shown = {
            key: (key.capitalize().replace("_", " "), value) for key, value in _DEFAULTS.items()
        } | self._given
        for name, value in shown.values():
            print(f"{name:32}{value}")


def start_type(options: SNOPT_options) -> str:
    return str(options.getOption("Start type")).capitalize()


def given_for(options: SNOPT_options, name: str, solver: str, first_lines: list[str]) -> Given:
    """The SPECS file overrides the settings, but neither chooses the logs or the kind of start."""
    settings = [each for key, each in options._given.items() if key not in (*_OWN, *_FOREIGN)]
    lines = as_lines([*first_lines, *(_line(*each) for each in settings)])
    if path := options.getOption("Specs filename"):
        lines += split_blocks(read_text(Path(path)), str(path))[0].lines
    print_file = options.getOption("Print filename")
    print_file = f"{name}.out" if name and print_file else print_file
    has_summary = str(options.getOption("Summary")).lower() in ("yes", "true", "1")
    last = [specs_line("Print file", print_file or 0), f"Summary file {6 * has_summary}"]
    lines += as_lines([*last, "Cold start" if start_type(options) == "Cold" else "Warm start"])
    return read_leniently(lines, solver)._replace(path=Path(path) if path else None)


def _key(name: str) -> str:
    """All the names of one option have one key. Phrases such as Minimize and Maximize keep their own."""
    key = " ".join(str(name).lower().split())
    if key in (*_OWN, *_FOREIGN, *_RESPELT):
        return key
    try:
        option, *others = look_up_options(key, TABLES.vocabulary("snopt"))
    except InputError as error:
        raise RuntimeError(f"'{name}' is no option: {error}") from None
    return key if others or isinstance(option, Switch) else option.name


def _line(name: str, value: Any) -> str:
    """None gives a phrase that takes no value, and leaves any other option at its default."""
    if value is None:
        return name if is_valid(name, "snopt") else ""
    respelt = _RESPELT.get(_key(name))
    return respelt(value) if respelt else line_for(name, value, "snopt")
