import json
from pathlib import Path
from typing import NamedTuple

import pytest

from snopt_py.cli.main import main

ROOT = Path(__file__).resolve().parent.parent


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


def refuse(constant):
    raise AssertionError(f"{constant} is not strict JSON")


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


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
