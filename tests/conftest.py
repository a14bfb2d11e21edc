import os

# Several tests run at once, so a second thread in the linear algebra would only wait for a core.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import compileall
import gc
import json
import pty
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pytest

from snopt_py.cli.main import main

ROOT = Path(__file__).resolve().parent.parent

pytest.register_assert_rewrite("oracles")


def pytest_configure(config):
    """If Python may write no bytecode, each process that a test starts would compile the package."""
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(ROOT / "snopt_py", quiet=2)


def pytest_collection_finish():
    """The garbage collector would otherwise walk through thousands of tests, again and again."""
    gc.freeze()


class Outcome(NamedTuple):
    status: int
    summary: str
    errors: str
    print: str
    results: list

    @property
    def result(self):
        [only] = self.results
        return only


def on_a_terminal(*arguments):
    """All that the command writes when its output and its errors go to a terminal."""
    ours, theirs = pty.openpty()
    command, written = [sys.executable, "-m", "snopt_py", *map(str, arguments)], b""
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {
        "TERM": "xterm"
    }
    with (
        subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment),
        os.fdopen(ours, "rb", 0) as screen,
    ):
        os.close(theirs)
        with suppress(OSError):  # the command has closed its end
            while piece := screen.read(4096):
                written += piece
    return written.decode()


def refuse(constant):
    raise AssertionError(f"{constant} is not strict JSON")


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OPENMDAO_WORKDIR", str(tmp_path))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), os.pathsep)  # where Pyomo finds the command


@pytest.fixture
def command(capsys):
    """Run any command in this process. Return its exit status, its output and its errors."""

    def run(*arguments):
        return main(list(map(str, arguments))), *capsys.readouterr()

    return run


@pytest.fixture
def pysnopt(capsys):
    """Run the command in this process. Examples are found by name; `options` become --option flags."""

    def locate(argument):
        found = (ROOT / folder / str(argument) for folder in ("mps", "sample_specs"))
        return str(next((path for path in found if path.is_file()), argument))

    def run(*arguments, options=()):
        for old in [*Path().glob("*.out"), *Path().glob("result.json")]:
            old.unlink()
        flags = [part for line in options for part in ("--option", line)]
        status = main(["--json", "result.json", *map(locate, arguments), *flags])
        captured = capsys.readouterr()
        printed = "".join(path.read_text("utf-8") for path in Path().glob("*.out"))
        lines = [line for path in Path().glob("result.json") for line in path.read_text().splitlines()]
        results = [json.loads(line, parse_constant=refuse) for line in lines]
        return Outcome(status, captured.out, captured.err, printed, results)

    return run
