"""The checklists, the option reference and the example logs are what the product writes today."""

import re
from pathlib import Path

import pytest
from generated import EXAMPLES, ROOT, log_files, option_files

from snopt_py.cli.main import main

# Another BLAS library's rounding changes some choices in a long run, and in one that ends in noise.
CHAOTIC = {
    "tram": ["--drift", "0.5"],
    "silo_wrong_gradient": ["--drift", "2", "--rtol", "0.1", "--atol", "0.1"],
}


def without_rounding_noise(text):
    """Errors near 1e-16, and which variable has the largest, differ between BLAS libraries."""
    text = re.sub(r"(\d+ )?\d\.\dE-1[2-9]|(\d+ )?0\.0E\+00", " ", text)
    # Processors round exp differently, and a forward difference magnifies that. Seven digits are safe.
    text = re.sub(r"(Difference approximation +-?\d\.\d{6})\d+", r"\1", text)
    return [line.split() for line in re.sub(r"-?0\.00000\b", ".", text).splitlines()]


@pytest.mark.parametrize("path", option_files())
def test_option_files_are_current(path):
    assert (ROOT / path).read_text() == option_files()[path]


@pytest.mark.filterwarnings("ignore:The derivative of")
@pytest.mark.parametrize("name", EXAMPLES)
def test_logs_mean_what_they_did(name, capsys):
    for path, text in log_files(name).items():
        Path("fresh").write_text(text)
        assert main(["diff", str(ROOT / path), "fresh", *CHAOTIC.get(name, [])]) == 0, capsys.readouterr().out


@pytest.mark.parametrize("name", sorted(EXAMPLES.keys() - CHAOTIC.keys()))
def test_logs_are_current(name):
    for path, text in log_files(name).items():
        assert without_rounding_noise((ROOT / path).read_text()) == without_rounding_noise(text)


def test_every_example_has_a_log():
    present = {path.name for folder in ("mps", "sample_specs") for path in (ROOT / folder).glob("*.*")}
    assert present == {name for pair in EXAMPLES.values() for name in pair if name}
