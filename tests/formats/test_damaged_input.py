"""Whatever is done to a file, the command ends with a result or a message. Sizes have limits."""

import gzip
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest
from samples import KINDS, MPS, NL, sample, use

from snopt_py.report.table import number

ODD_WORDS = [
    *("", "-1", "0", "1e400", "-1e400", "nan", "inf", "1e-400", "1e308", "2147483648", "9" * 30, "9" * 5000),
    *(
        "'",
        '"',
        "(",
        "*",
        "$",
        "=",
        ",",
        ".",
        "E",
        "\t",
        "\n",
        "\x0c",
        "\N{SUPERSCRIPT TWO}",
        "\N{ARABIC-INDIC DIGIT ONE}",
    ),
]


def damaged(text, rng):
    """With a few words or lines replaced, repeated, swapped or dropped."""
    for _ in range(rng.choice([1, 1, 2, 4])):
        parts = re.split(rng.choice([r"(\s+)", r"(\s+)", r"(\n)", r"(\d+)"]), text)
        here, there = rng.randrange(len(parts)), rng.randrange(len(parts))
        parts[here] = rng.choice(
            [rng.choice(ODD_WORDS), rng.choice(ODD_WORDS), parts[there], 2 * parts[here]]
        )
        text = "".join(parts)
    return text[: rng.randrange(len(text))] if rng.random() < 0.05 else text


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.exhaustive
def test_damage_ends_in_a_result_or_a_message_that_names_the_file(kind):
    text, refused = sample(kind), 0
    for seed in range(250):
        status, result, errors = use(kind, damaged(text, random.Random(seed)).encode())
        assert result or (status == 2 and re.search(rf"sample\.{kind}|bakery", errors)), seed
        refused += status == 2
    assert refused < 250


def with_little_memory(*arguments):
    code = "import resource as r, sys; from snopt_py.cli import main, solve; import os; "
    code += "used = int(open('/proc/self/statm').read().split()[0]) * os.sysconf('SC_PAGE_SIZE'); "
    code += "r.setrlimit(r.RLIMIT_AS, (used + 2**29,) * 2); sys.exit(main.main())"
    done = subprocess.run([sys.executable, "-c", code, *map(str, arguments)], capture_output=True, text=True)
    return done.returncode, done.stderr


on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")


@on_linux
@pytest.mark.exhaustive
def test_a_small_file_that_unpacks_to_gigabytes_is_refused():
    Path("bomb.mps.gz").write_bytes(gzip.compress((b"*" * 1023 + b"\n") * 2**14) * 130)
    assert with_little_memory("bomb.mps.gz") == (
        2,
        "pysnopt: error: bomb.mps.gz: 2 GB of data or more cannot be read\n",
    )


@on_linux
def test_a_line_of_gigabytes_is_refused_by_its_number():
    Path("line.mps.gz").write_bytes(gzip.compress(b"NAME\nROWS\n") + gzip.compress(b"x" * 2**24) * 100)
    assert with_little_memory("line.mps.gz") == (
        2,
        "pysnopt: error: line.mps.gz, line 3: a line may hold at most 10,000,000 bytes\n",
    )


def test_a_line_of_the_greatest_length_is_read():
    text = sample("mps")
    assert use("mps", ("*" * 10**7 + "\n" + text).encode()) == use("mps", text.encode())


def test_a_file_that_merely_packs_well_is_read():
    text = sample("mps")
    assert use("mps", gzip.compress(("* remark\n" * 100_000 + text).encode())) == use("mps", text.encode())


@on_linux
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2 1 1 0 0", "2000000000 1 1 0 0"),
        ("x1", "x2000000000"),
        ("J0 1", "J0 2000000000"),
        ("o0", "o54\n2000000000"),
    ],
)
def test_counts_beyond_the_data_are_refused(old, new):
    Path("model.nl").write_text(NL.replace(old, new, 1))
    status, errors = with_little_memory("model.nl")
    assert (status, "model.nl, line" in errors) == (2, True)


@on_linux
def test_an_endless_option_is_refused():
    Path("run.spc").write_text("Iterations " * 900_000)
    status, errors = with_little_memory(MPS, "--specs", "run.spc")
    assert (status, errors) == (
        2,
        "pysnopt: error: run.spc, line 1: the line has more than 10000 characters\n",
    )


@pytest.mark.parametrize(("text", "value"), [("5.-202", 5e-202), ("5.D+02", 500), ("1.5-100", 1.5e-100)])
def test_a_logs_exponent_may_follow_the_point(text, value):
    assert number(text) == value


@pytest.mark.parametrize("line", ["  1   .58.", "9" * 5000], ids=["two points", "endless index"])
def test_a_malformed_value_in_a_basis_map_is_refused(line):
    status, _, errors = use("map", sample("map").replace("\n       0\n", f"\n{line}\n       0\n").encode())
    assert (status, "this line should hold an index" in errors) == (2, True)
