"""Standard output for JSON alone, so that a program can read it."""

import atexit
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress

from snopt_py.runs.files import close_quietly


@contextmanager
def reserved_output(runs_users_code: bool) -> Iterator[Callable[[str], None]]:
    """Yield the one way to write to standard output. Anything else that is sent there goes to standard error.

    The file descriptor is diverted too, because a user's function may call compiled code or another program.
    """
    with ExitStack() as stack:
        stream = sys.stdout
        with suppress(io.UnsupportedOperation):  # A stream in memory has no descriptor.
            descriptor = stream.fileno()
            own = os.dup(descriptor)
            stack.callback(os.close, own)
            stack.callback(os.dup2, own, descriptor)
            stack.callback(stream.flush)
            if runs_users_code:  # It may still print as the process ends.
                stack.callback(atexit.register, _divert, descriptor)
            _divert(descriptor)
            stream = os.fdopen(os.dup(own), "w")
            stack.callback(close_quietly, stream)

        def write(text: str) -> None:
            with suppress(BrokenPipeError):
                print(text, end="", file=stream, flush=True)

        with redirect_stdout(sys.stderr):
            yield write


def _divert(descriptor: int) -> None:
    with suppress(OSError):
        sys.stdout.flush()
    os.dup2(sys.stderr.fileno(), descriptor)
