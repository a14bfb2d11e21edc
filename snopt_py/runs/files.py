"""Where file options lead, and the guard that keeps outputs off inputs and off each other."""

import os
import stat
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TextIO

from snopt_py.formats.text import replace_file
from snopt_py.model.errors import InputError
from snopt_py.model.escapes import without_controls

STANDARD_OUTPUT = Path("-")
STANDARD_OUTPUT_UNIT = 6  # Fortran's unit number for the screen


class Files(ExitStack):
    """The files of a series of runs. A log is opened once, so it accumulates, and closes with this stack.

    In a batch there is a `stem`, which goes in front of every name, and no log goes to standard output.
    The keys of `streams` are names that lead to the caller's own streams, which stay open.
    """

    def __init__(
        self, folder: Path, inputs: Iterable[Path] = (), stem: str = "", streams: Mapping[str, TextIO] = {}
    ) -> None:
        super().__init__()
        self.folder = folder
        self.stem = stem
        self._inputs: list[tuple[Path, Sequence[str]]] = [(path, ()) for path in inputs]
        self._claims: dict[Path, tuple[str, str]] = {}
        self._logs: dict[Path, TextIO] = {}
        self._streams = {Path(name): stream for name, stream in streams.items()}

    def output(self, value: int | str, name_for_units: str = "") -> Path | None:
        if value == 0:
            return None
        if (stream := self._streams.get(_name(value))) is not None:
            return next(path for path, other in self._streams.items() if other is stream)
        is_screen = value in (STANDARD_OUTPUT_UNIT, "-")
        if name_for_units and (self.stem if is_screen else isinstance(value, int)):
            return self.folder / name_for_units
        return STANDARD_OUTPUT if is_screen else self._in_folder(_name(value))

    def input(self, value: int | str) -> Path:
        """What an earlier run wrote to the output folder comes before the current folder."""
        if (name := _name(value)) in self._streams:
            raise InputError(f"{name}: only an output can be a stream, so this needs a path")
        return next((path for path in (self._in_folder(name), self.folder / name) if path.exists()), name)

    def _in_folder(self, name: Path) -> Path:
        if self.stem and name.name and not name.is_char_device():
            name = name.with_name(f"{self.stem}.{name.name}")
        return self.folder / name

    def protect(self, path: Path, successors: Sequence[str] = ()) -> None:
        """Note an input. Only the outputs that are later versions of it may replace it."""
        self._inputs.append((path, successors))

    def claim(self, outputs: Mapping[str, Path | None], owner: str = "") -> None:
        """Refuse, before anything is written, outputs that cannot be written or would do harm."""
        for role, path in outputs.items():
            if path is None or path == STANDARD_OUTPUT or path in self._streams or path.is_char_device():
                continue
            if any(role not in successors and same_file(path, source) for source, successors in self._inputs):
                raise InputError(f"{path}: the {role} would overwrite an input")
            first_role, first_owner = self._claims.setdefault(path.resolve(), (role, owner))
            if first_role != role:
                raise InputError(f"{path}: this cannot be both the {first_role} and the {role}")
            if first_owner != owner:
                raise InputError(f"{path}: the {role} of {owner} would overwrite that of {first_owner}")
            if path.is_dir():
                raise InputError(f"{path}: the {role} cannot be a folder")
            if path.parent != self.folder and not path.parent.is_dir():
                raise InputError(f"{path}: the folder for the {role} does not exist")
            if path.parent.exists() and not os.access(path if path.exists() else path.parent, os.W_OK):
                raise InputError(f"{path}: no permission to write the {role}")

    def log(self, path: Path | None) -> TextIO | None:
        if path is None or path == STANDARD_OUTPUT:
            return sys.stdout if path else None
        if path in self._streams:
            return self._streams[path]
        if path.resolve() not in self._logs:
            self._make_folder(path)
            stream = path.open("w", encoding="utf-8", errors="backslashreplace")
            self._logs[path.resolve()] = stream
            self.callback(close_quietly, stream)
        return self._logs[path.resolve()]

    def save(self, path: Path, text: str) -> None:
        if path == STANDARD_OUTPUT:
            with suppress(BrokenPipeError):
                print(text if _is_redirected_to_file() else without_controls(text), end="", flush=True)
        elif path in self._streams:
            self._streams[path].write(text)
        else:
            self._make_folder(path)
            replace_file(path, without_controls(text) if path.is_char_device() else text)

    def _make_folder(self, path: Path) -> None:
        if path.parent == self.folder:
            self.folder.mkdir(parents=True, exist_ok=True)


def _is_redirected_to_file() -> bool:
    """Anything else may lead to a terminal."""
    with suppress(OSError):
        return stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    return False


def close_quietly(stream: TextIO) -> None:
    with suppress(OSError):  # every write was flushed, so a failure has been raised already
        stream.close()


def _name(value: int | str) -> Path:
    if isinstance(value, int):
        return Path(f"fort.{value}")
    return Path(value).expanduser() if value.startswith("~/") else Path(value)


def same_file(one: Path, other: Path) -> bool:
    return one.samefile(other) if one.exists() and other.exists() else one.resolve() == other.resolve()
