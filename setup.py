"""Compile the kernels: every module of snopt_py that has a .pxd file beside it.

SNOPT_PY_BOUNDS_CHECKS=1 builds them with every array index checked.
"""

import compileall
import multiprocessing
import os
import sys
import zlib
from pathlib import Path

import numpy
from Cython.Build import cythonize
from Cython.Compiler import Options
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("SNOPT_PY_BOUNDS_CHECKS") == "1"
CORES = os.cpu_count() or 1
# Kernels that were built with other settings do not fit together, so each version of this file has a folder.
BUILD = Path("build", f"{'checked' if CHECKED else 'fast'}-{zlib.crc32(Path(__file__).read_bytes()):08x}")
# Cython's run-time support is compiled once, into this module, instead of into every kernel.
SUPPORT = "snopt_py._cython_support"

# A memoryview is copied at every call, and has room for this many axes, one more than a kernel may use.
Options.buffer_max_dims = 3
# Only a forked process inherits that option, and every module must be translated with the same one.
TRANSLATORS = CORES if multiprocessing.get_start_method() == "fork" else 0

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # annotations are for mypy; C types come from the .pxd
    "infer_types": True,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}
# Without fused multiply-adds, every processor rounds the kernels' arithmetic alike. No kernel reads errno or
# traps an exception, and saying so changes no result.
ARITHMETIC = ["-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"]
FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0", "-fno-wrapv", *ARITHMETIC]

sources = [header.with_suffix(".py") for header in sorted(Path("snopt_py").rglob("*.pxd"))]
kernels = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=[numpy.get_include()],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
        extra_compile_args=FLAGS,
    )
    for source in sources
    if source.exists()
]
BUILD.mkdir(parents=True, exist_ok=True)
support = Extension(SUPPORT, [(BUILD / "_cython_support.c").as_posix()], extra_compile_args=FLAGS)


class BuildKernels(build_ext):
    def run(self) -> None:
        super().run()
        # pip leaves an editable install without bytecode. Where Python may not cache any,
        # every start of the command would compile the sources again.
        if self.inplace:
            compileall.compile_dir("snopt_py", quiet=1)


if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            [*kernels, support],
            build_dir=str(BUILD),
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SUPPORT,
            nthreads=TRANSLATORS,
        ),
        cmdclass={"build_ext": BuildKernels},
        options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": CORES}},
    )
