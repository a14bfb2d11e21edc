"""The manual's links lead somewhere, and its reference pages are complete."""

import inspect
import re
import unicodedata

import pytest
from conftest import ROOT
from manual.pages import PAGES, prose

import snopt_py
from snopt_py.options.declaration import Ignored
from snopt_py.solvers.registry import TABLES


def links(page):
    """Yield the file and the anchor of each link within the repository."""
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        yield ((ROOT / page).parent / path).resolve() if path else ROOT / page, anchor


def anchors(path):
    titles = re.findall(r"(?m)^#+ (.*)", prose(path))
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere(page):
    assert [
        f"{path}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ] == []


def test_every_page_is_in_an_index():
    listed = {
        path
        for page in ("README.md", "docs/README.md", "docs/reference/options.md")
        for path, _ in links(page)
    }
    assert [page for page in PAGES if page.startswith("docs/") and ROOT / page not in listed] == []


def test_the_source_names_only_pages_that_exist():
    sources = [*ROOT.glob("snopt_py/**/*.py"), *ROOT.glob("benchmarks/**/*.py")]
    named = {page for path in sources for page in re.findall(r"docs/[\w/-]+\.md", path.read_text())}
    assert named
    assert named <= set(PAGES)


@pytest.mark.parametrize("kind", [snopt_py.Problem, snopt_py.Result, snopt_py.Iterate])
def test_the_reference_has_every_attribute_and_no_other(kind):
    section = prose("docs/reference/library.md").partition(f"\n## {kind.__name__}\n")[2].partition("\n## ")[0]
    listed = re.findall(r"`(\w+)`", " ".join(re.findall(r"(?m)^\| (`.*?) \|", section)))
    assert sorted(listed) == sorted(name for name in inspect.signature(kind).parameters if name[0] != "_")


def test_every_citation_is_in_the_bibliography():
    def plain(text):
        text = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
        return " ".join(text.split())

    entries = re.findall(r"(?m)^- ([^(]*) \((\d{4})\)", prose("docs/reference/bibliography.md"))
    listed = {(name, year) for authors, year in entries for name in re.findall(r"\w+", plain(authors))}
    texts = [prose(page) for page in PAGES if page.startswith("docs/")]
    texts += [path.read_text() for path in ROOT.glob("snopt_py/**/*.py")]
    cited = set(re.findall(r"\b([A-Z][a-z]+)(?:'s)? \(?((?:19[4-9]|20[01])\d)[),;]", plain(" ".join(texts))))
    assert len(cited) > 80
    assert cited - listed == set()


@pytest.mark.parametrize("solver", TABLES)
def test_every_options_help_is_whole_sentences(solver):
    options = {each.option for each in TABLES.spellings(solver) if not isinstance(each.option, Ignored)}
    assert len(options) > 20
    assert [each.phrase for each in options if not re.fullmatch(r"[A-Z0-9]\S*( \S+){3,}\.", each.help)] == []
