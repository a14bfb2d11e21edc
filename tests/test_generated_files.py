"""The checklists, the option reference and the example logs are what the product writes today."""

import re

import pytest
from generated import EXAMPLES, ROOT, log_files, option_files


def without_rounding_noise(text):
    """Errors near 1e-16, and which variable has the largest, differ between BLAS libraries."""
    text = re.sub(r"(\d+ )?\d\.\dE-1[2-9]|(\d+ )?0\.0E\+00", " ", text)
    return [line.split() for line in re.sub(r"-?0\.00000\b", ".", text).splitlines()]


@pytest.mark.parametrize("path", option_files())
def test_option_files_are_current(path):
    assert (ROOT / path).read_text() == option_files()[path]


def test_the_long_log_is_current_but_for_its_path():
    """Over thousands of iterations, the rounding of another BLAS library changes some choices."""

    def landmarks(text):
        objective = float(re.search(r"Objective value +(\S+)", text)[1])
        return text.partition(" Itn ")[0], re.findall(r"SNOPTA .*", text), pytest.approx(objective, rel=1e-7)

    for path, text in log_files("tram").items():
        assert landmarks((ROOT / path).read_text()) == landmarks(text)


@pytest.mark.parametrize("name", sorted(set(EXAMPLES) - {"tram"}))
def test_logs_are_current(name):
    for path, text in log_files(name).items():
        assert without_rounding_noise((ROOT / path).read_text()) == without_rounding_noise(text)


def test_every_example_has_a_log():
    present = {path.name for folder in ("mps", "sample_specs") for path in (ROOT / folder).glob("*.*")}
    assert present == {name for pair in EXAMPLES.values() for name in pair if name}


@pytest.mark.parametrize(
    ("page", "printed"),
    [
        ("README.md", "optimal 57.1658"),
        ("docs/library.md", "optimal [10.  5.] [1.]\n44.0 0\n"),
        ("docs/nonlinear.md", "optimal [-1. -1.] [-0.5]"),
    ],
)
def test_the_python_examples_run(page, printed, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(re.search(r"(?s)```python\n(.*?)```", (ROOT / page).read_text())[1], {})
    assert capsys.readouterr().out.startswith(printed)
