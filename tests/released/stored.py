"""Reading the records of the releases, for the tests in this folder."""

import json
import re

import pytest
from release_record import RELEASES

_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]?\d+)?"


def record_of(release):
    return json.loads((release / "record.json").read_text())


def each_entry(section):
    """Run a test on every entry in this section of every release's record."""
    cases = [
        pytest.param(release, name, recorded, id=f"{release.name}-{name}")
        for release in RELEASES
        for name, recorded in record_of(release)[section].items()
    ]
    return pytest.mark.parametrize(("release", "name", "recorded"), cases)


def each_file(*suffixes):
    """Run a test on every stored file with one of these endings, and on the command that wrote it."""
    cases = [
        pytest.param(
            release, run["command"], release / "runs" / name, file, id=f"{release.name}-{name}-{file}"
        )
        for release in RELEASES
        for name, run in record_of(release)["runs"].items()
        for file in run["files"]
        if f"{name}/{file}".endswith(suffixes)
    ]
    assert cases
    return pytest.mark.parametrize(("release", "line", "folder", "file"), cases)


def meaning_of(text):
    """The words and the numbers of a text, without its spacing and its brackets."""
    return [float(item) if re.fullmatch(_NUMBER, item) else item for item in re.findall(r"[^\s\[\]]+", text)]


def nearly(item):
    """What equals this word, or any number that a solver's tolerances cannot tell from this one."""
    return item if isinstance(item, str) else pytest.approx(item, rel=1e-4, abs=1e-4)
