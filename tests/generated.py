"""The files that are made by the product. Run this module to write them again."""

import contextlib
import tempfile
from pathlib import Path

from snopt_py.cli.main import main
from snopt_py.options.checklist import checklist, reference
from snopt_py.solvers.registry import TABLES

ROOT = Path(__file__).resolve().parent.parent

EXAMPLES = {
    "bakery": ("bakery.mps", "every_iteration.spc"),
    "bakery_factorization": ("bakery.mps", "factorization.spc"),
    "bakery_restart": ("bakery.mps", "save_and_restart.spc"),
    "bakery_regression": ("bakery.mps", "regression.spc"),
    "bakery_ranging": ("bakery.mps", "ranging.spc"),
    "fence": (None, "with_data.spc"),
    "shortfall": ("shortfall.mps", "every_iteration.spc"),
    "shortfall_elastic": ("shortfall.mps", "elastic.spc"),
    "shortfall_conflict": ("shortfall.mps", "conflict.spc"),
    "portfolio": ("portfolio.qps", "every_iteration.spc"),
    "portfolio_sqopt": ("portfolio.qps", "sqopt.spc"),
    "silo": ("silo.mps", "silo.spc", "silo.py"),
    "silo_infeasible": ("silo.mps", "silo_narrow.spc", "silo.py"),
    "silo_wrong_gradient": ("silo.mps", "silo_plain.spc", "silo_wrong.py"),
    "silo_badly_scaled": ("silo_microns.mps", "silo_plain.spc", "silo_microns.py"),
    "silo_minos": ("silo.mps", "silo_minos.spc", "silo.py"),
    "campaign": ("campaign.mps", "campaign.spc", "campaign.py"),
    "campaign_cycles": ("campaign.mps", "campaign_cycles.spc", "campaign.py"),
    "indefinite": ("indefinite.qps", "qpopt.spc"),
    "ls1": ("ls1.mps", "lssol.spc"),
    "hexagon": ("hexagon.mps", "npsol.spc", "hexagon.py"),
    "hs57": ("hs57.mps", "nlssol.spc", "hs57.py"),
    "tp1": ("tp1.mps", "tp1.spc", "tp1.py"),
    "tram": ("tram.mps.gz", "tram.spc", "tram.py"),
}

REFERENCE_HEAD = """\
# Options of {name}

[Options](../options.md) says how to give these, and the [glossary](../glossary.md) defines the words.
Here m is the number of rows, and n is the number of columns. An entry with several phrases lists the other
spellings of one option, or its choices. The last table has the defaults that `Methods Documented` changes.

This page is made from the source by `python tests/generated.py`.

"""


def option_files():
    files = {f"specs/{name}.spc": checklist(TABLES, table()) for name, table in TABLES.items()}
    for name in TABLES:
        head = REFERENCE_HEAD.format(name="filterSQP" if name == "filtersqp" else name.upper())
        files[f"docs/reference/options/{name}.md"] = head + reference(TABLES, name)
    return files


def log_files(name):
    problem, specs, *functions = EXAMPLES[name]
    arguments = [str(ROOT / "mps" / problem)] if problem else []
    arguments += ["--specs", str(ROOT / "sample_specs" / specs), "--option", "Timing level 0"]
    arguments += [f"--functions={ROOT / 'mps' / file}" for file in functions]
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        main([*arguments, "--print-file", "out", "--summary-file", "sum"])
        return {f"logs/{name}.{suffix}": Path(suffix).read_text() for suffix in ("out", "sum")}


if __name__ == "__main__":
    for files in option_files(), *map(log_files, EXAMPLES):
        for path, text in files.items():
            (ROOT / path).write_text(text)
