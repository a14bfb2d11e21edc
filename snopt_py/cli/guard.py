"""Running a command under the signal handlers, with its failures turned into messages and exit statuses."""

import os
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from time import monotonic

from snopt_py.cli.console import Console
from snopt_py.model.errors import InputError, InputWarning
from snopt_py.runs.exit_statuses import BAD_INPUT, FAILURE, INTERRUPTED


def guarded(command: Callable[[Console], int]) -> int:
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
        if monotonic() < console.deadline:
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


def _drain_output() -> None:
    """If standard output is closed or full, keep Python from failing over it once more as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
