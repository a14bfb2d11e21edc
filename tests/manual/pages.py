"""The pages of the manual, and running their examples. docs/development.md explains the kinds of block."""

import contextlib
import importlib.util
import io
import re
import shlex
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from conftest import ROOT
from samples import quietly

PAGES = [
    str(path.relative_to(ROOT))
    for pattern in ("README.md", "docs/**/*.md", "benchmarks/README.md")
    for path in sorted(ROOT.glob(pattern))
]
FENCE = re.compile(r"(?ms)^```(\w*)([^\n]*)\n(.*?)^```\n")


class Block(NamedTuple):
    language: str
    tags: dict
    body: str

    @property
    def is_run(self):
        return self.language in ("python", "sh") and not self.tags.keys() & {"file", "not-run"}

    @property
    def is_check(self):
        return bool(self.tags.keys() & {"output", "from"})

    @property
    def lacks_a_program(self):
        name = self.tags.get("needs")
        return bool(name) and not (shutil.which(name) or importlib.util.find_spec(name))


def blocks(page):
    return [
        Block(language, dict(word.partition("=")[::2] for word in words.split()), body)
        for language, words, body in FENCE.findall((ROOT / page).read_text())
    ]


def prose(page):
    return FENCE.sub("", (ROOT / page).read_text())


def copy_examples():
    for folder in "mps", "sample_specs", "logs":
        shutil.copytree(ROOT / folder, folder)
    Path("benchmarks").symlink_to(ROOT / "benchmarks")


def run(block, names):
    """Return the block's exit status and what it printed."""
    output, status = io.StringIO(), 0
    if block.language == "python":
        with contextlib.redirect_stdout(output):
            exec(block.body, names)
    elif re.fullmatch(r"(pysnopt [^|>$*\n]*\n)+", block.body):  # A shell would only make these slower.
        for line in block.body.splitlines():
            status, *texts = quietly(*shlex.split(line, comments=True)[1:])
            output.writelines(texts)
            if status:
                break
    else:
        command = ["bash", "-e", "-c", block.body]
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        return done.returncode, done.stdout
    return status, output.getvalue()


def missing_lines(shown, text):
    """The first shown line that the text lacks, and all after it."""

    def lines(text):
        # Processors differ in the digits after the seventh, and in the sign of a rounded zero.
        text = re.sub(r"(\d\.\d{6})\d+(?=E)", r"\1", text).replace("-0.00000", " 0.00000")
        if "  seconds\n" in shown:
            text = re.sub(r"(?m) +\d+\.\d\d$", "", text)
        return [line.rstrip() for line in text.splitlines() if line.strip()]

    rest, wanted = iter(lines(text)), lines(shown)
    return next((wanted[k:] for k, line in enumerate(wanted) if line not in rest), [])


def check_page(page):
    """Run a page's examples in the current folder."""
    copy_examples()
    names, last, printed = {}, None, ""
    for block in blocks(page):
        if "file" in block.tags:
            Path(block.tags["file"]).write_text(block.body)
        elif block.is_run:
            last = block
            if not block.lacks_a_program:
                status, printed = run(block, names)
                assert status == int(block.tags.get("status", 0)), printed
                if "writes" in block.tags:
                    assert re.match(rb"(?is)\x89PNG|.{0,20}<html", Path(block.tags["writes"]).read_bytes())
        elif "from" in block.tags:
            assert missing_lines(block.body, Path(block.tags["from"]).read_text()) == []
        elif "output" in block.tags and not last.lacks_a_program:
            if last.language == "python":
                assert printed == block.body
            assert missing_lines(block.body, printed) == [], printed
