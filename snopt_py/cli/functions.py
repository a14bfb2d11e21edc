"""The user's own code: the only place from which a traceback may reach them."""

import sys
import traceback
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from snopt_py.cli.console import Console
from snopt_py.formats.mps.nonlinear import Routines
from snopt_py.formats.routines import load_routines
from snopt_py.model.errors import InputError
from snopt_py.model.escapes import without_controls


def load_functions(path: Path, console: Console) -> Routines:
    try:
        routines = load_routines(path)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        _print_traceback(error)
        raise InputError(f"{path}: the file raised {type(error).__name__} as it was loaded") from None
    return Routines(routines.source, *(each and _interruptible(each, console) for each in routines[1:]))


def show_failure(failure: BaseException | None, console: Console) -> None:
    if isinstance(failure, KeyboardInterrupt):
        console.stop.set()
    elif failure:
        _print_traceback(failure)


def _interruptible(function: Callable[..., Any], console: Console) -> Callable[..., Any]:
    """A function may take hours, so a signal does not wait for it to return."""

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        with console.running(False):
            return function(*arguments, **keywords)

    return call


def _print_traceback(error: BaseException) -> None:
    """The traceback begins at the first frame that is the user's."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals.get("__name__", "").startswith("snopt_py."):
        frames = frames.tb_next
    print(
        without_controls("".join(traceback.format_exception(type(error), error, frames))),
        end="",
        file=sys.stderr,
    )
