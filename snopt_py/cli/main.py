"""The entry point, which picks the command. Heavy imports wait until the signal handlers are set."""

import gc
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from snopt_py.cli.arguments import (
    parse_diff_arguments,
    parse_explain_arguments,
    parse_options_arguments,
    parse_plot_arguments,
    parse_pyoptsparse_arguments,
    parse_solve_arguments,
)
from snopt_py.cli.console import Console
from snopt_py.cli.guard import guarded

# Each command's parser, and the module and the function that run it.
_COMMANDS = {
    "options": (parse_options_arguments, "options", "print_checklist"),
    "diff": (parse_diff_arguments, "diff", "run"),
    "explain": (parse_explain_arguments, "explain", "explain"),
    "plot": (parse_plot_arguments, "explain", "plot"),
    "pyoptsparse": (parse_pyoptsparse_arguments, "pyoptsparse", "print_setting"),
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    return guarded(lambda console: _dispatch(arguments, console))


def _dispatch(arguments: list[str], console: Console) -> int:
    if arguments == ["-v"]:
        arguments = ["--version"]
    if "-AMPL" in arguments or "-s" in arguments or arguments == ["-="]:
        if "-=" in arguments:
            return int(_load("snopt_py.cli.ampl_keywords").list_options())
        return int(_load("snopt_py.cli.ampl").solve_stub(arguments, console))
    if arguments and arguments[0] in _COMMANDS:
        parse, module, function = _COMMANDS[arguments[0]]
        parsed = parse(arguments[1:])
    else:
        parsed = parse_solve_arguments(arguments)
        module, function = ("batch", "run") if parsed.is_batch else ("solve", "solve_all")
    status: int = getattr(_load(f"snopt_py.cli.{module}"), function)(parsed, console)
    return status


def _load(name: str) -> ModuleType:
    """Imports leave no garbage, and searching for it then and at exit would take a fifth of a small run."""
    if name in sys.modules or not gc.isenabled():
        return import_module(name)
    gc.disable()
    try:
        return import_module(name)
    finally:
        gc.freeze()
        gc.enable()
