"""`pysnopt pyoptsparse`."""

import shlex
from argparse import Namespace
from pathlib import Path

from snopt_py.cli.console import Console
from snopt_py.links.pyoptsparse import drop_in


def print_setting(arguments: Namespace, console: Console) -> int:
    folder = Path(drop_in.__file__).resolve().parent
    print(f"export PYOPTSPARSE_IMPORT_SNOPT_FROM={shlex.quote(str(folder))}")
    return 0
