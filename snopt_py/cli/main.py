"""The entry point: signals, messages and the exit status. Heavy imports wait until the handlers are set."""

import gc
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from types import ModuleType

from snopt_py.cli.arguments import (
    parse_diff_arguments,
    parse_explain_arguments,
    parse_options_arguments,
    parse_plot_arguments,
    parse_solve_arguments,
)
from snopt_py.cli.console import Console
from snopt_py.model.errors import InputError, InputWarning
from snopt_py.runs.exit_statuses import BAD_INPUT, FAILURE, INTERRUPTED

# Each command's parser, and the module and the function that run it.
_COMMANDS = {
    "options": (parse_options_arguments, "options", "print_checklist"),
    "diff": (parse_diff_arguments, "diff", "run"),
    "explain": (parse_explain_arguments, "explain", "explain"),
    "plot": (parse_plot_arguments, "explain", "plot"),
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    return _guarded(lambda console: _dispatch(arguments, console))


def run_in_batch(arguments: Sequence[str], stem: str) -> int:
    from snopt_py.cli.solve import solve_all

    return _guarded(lambda console: solve_all(parse_solve_arguments(arguments), console, stem))


def _guarded(command: Callable[[Console], int]) -> int:
    console = Console()
    try:
        with console.catching_signals(), warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = console.show_warning
            return command(console)
    except InputError as error:
        console.error(str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        console.error("interrupted")
        return INTERRUPTED
    except OSError as error:
        console.error(f"{error.filename or 'cannot write'}: {error.strerror}")
        return FAILURE
    except MemoryError:
        console.error("out of memory")
        return FAILURE
    finally:
        _drain_output()


def _dispatch(arguments: list[str], console: Console) -> int:
    if arguments == ["-v"]:
        arguments = ["--version"]
    if "-AMPL" in arguments or "-s" in arguments or arguments == ["-="]:
        ampl = _load("snopt_py.cli.ampl")
        return int(ampl.list_options() if "-=" in arguments else ampl.solve_stub(arguments, console))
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


def _drain_output() -> None:
    """If standard output is closed or full, keep Python from failing over it once more as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
