"""The entry point: signals, messages and the exit status. Heavy imports wait until the handlers are set."""

import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress

from snopt_py.cli.arguments import parse_options_arguments, parse_solve_arguments
from snopt_py.cli.console import BAD_INPUT, FAILURE, INTERRUPTED, Console
from snopt_py.model.errors import InputError, InputWarning


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    console = Console()
    try:
        with console.catching_signals(), warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = console.show_warning
            return _dispatch(arguments, console)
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
    if arguments[:1] == ["options"]:
        listing = parse_options_arguments(arguments[1:])
        from snopt_py.cli.options import print_checklist

        print_checklist(listing)
        return 0
    solving = parse_solve_arguments(arguments)
    from snopt_py.cli.solve import solve_all

    return solve_all(solving, console)


def _drain_output() -> None:
    """If standard output is closed or full, keep Python from failing over it once more as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
