"""Coverage-guided fuzzing of one parser. It needs `pip install atheris`, and writes in the present folder.

python tests/fuzz.py KIND [-max_total_time=SECONDS]
"""

import sys
import warnings
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["snopt_py"]):
    import samples

    import snopt_py.formats.nl.reader
    from snopt_py.formats.basis.dump import read_load
    from snopt_py.formats.basis.map import read_basis_map
    from snopt_py.formats.basis.punch import read_insert
    from snopt_py.formats.text import read_text
    from snopt_py.logtools.parse.parser import read_log
    from snopt_py.options.reading import read_options
    from snopt_py.options.specs import split_blocks
    from snopt_py.solvers.registry import TABLES

PROBLEM = snopt_py.read(samples.QPS)
READERS = {
    **dict.fromkeys(["mps", "qps", "nl"], snopt_py.read),
    "specs": lambda path: read_options(TABLES, split_blocks(read_text(path), path.name), [], None),
    "log": read_log,
    "map": lambda path: read_basis_map(read_text(path), path.name, PROBLEM),
    "punch": lambda path: read_insert(read_text(path), path.name, PROBLEM),
    "dump": lambda path: read_load(read_text(path), path.name, PROBLEM),
}


def try_input(content):
    (path := Path(f"input.{kind}")).write_bytes(content)
    with suppress(snopt_py.InputError):
        READERS[kind](path)


if __name__ == "__main__":
    kind = sys.argv[1]
    (corpus := Path(f"corpus_{kind}")).mkdir(exist_ok=True)
    (corpus / "sample").write_text(samples.sample(kind))
    warnings.simplefilter("ignore", snopt_py.InputWarning)
    atheris.Setup([sys.argv[0], str(corpus), "-timeout=10", *sys.argv[2:]], try_input)
    atheris.Fuzz()
