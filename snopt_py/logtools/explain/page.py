"""One self-contained HTML page: the explanation, the plots, and the log with a note on every figure."""

from base64 import b64encode
from collections.abc import Iterator
from html import escape

from snopt_py.logtools.explain.section import Section
from snopt_py.logtools.explain.story import legend, tell, title
from snopt_py.logtools.parse.glossary import FLAGS, read_heading
from snopt_py.logtools.parse.parser import LogFile
from snopt_py.logtools.parse.records import Line

_HEAD = """\
<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; margin: 2em auto; max-width: 68em; padding: 0 1em; color: #222 }
h3 { margin-bottom: .2em } p, table { margin: .3em 0; max-width: 52em } img { max-width: 100% }
th { text-align: left; vertical-align: top; padding-right: 1.5em; white-space: pre; font-family: monospace }
pre { font-size: 12.5px; background: #f6f7f9; padding: 1em 1em 5em; overflow-x: auto }
pre span { cursor: help; position: relative } pre span:hover { background: #ffe9a8 }
pre span:hover::after { content: attr(data-note); position: absolute; top: 1.5em; left: -6em; z-index: 1;
  width: 22em; padding: .4em .6em; white-space: normal; font: 13px system-ui, sans-serif;
  color: #fff; background: #333 }
pre span:first-child:hover::after { left: 0 }
</style>"""


def page(log: LogFile, picture: bytes | None) -> str:
    """`picture` is a PNG image."""
    parts = [_HEAD, f"<title>{escape(log.name)}</title>", f"<h1>{escape(log.name)}</h1>"]
    for run in log.runs:
        parts += [f"<h2>{escape(title(run))}</h2>", *map(_section, tell(run))]
    if picture:
        source = f"data:image/png;base64,{b64encode(picture).decode()}"
        parts += ["<h2>Plots</h2>", f'<img alt="Feasibility, optimality, merit and step" src="{source}">']
    rows = {line.number: line for run in log.runs for line in run.lines}
    lines = (_annotated(text, rows.get(number)) for number, text in enumerate(log.text, 1))
    parts += ["<h2>The log</h2>", "<p>Point at a label, a figure or a flag of the iteration tables.</p>"]
    return "\n".join([*parts, "<pre>", *lines, "</pre>", *map(_section, legend(log.runs)), "</html>", ""])


def _section(section: Section) -> str:
    terms = "".join(
        f"<tr><th>{escape(term)}</th><td>{escape(text)}</td></tr>" for term, text in section.items if term
    )
    paragraphs = "".join(f"<p>{escape(text)}</p>" for term, text in section.items if not term)
    return f"<h3>{escape(section.title)}</h3>{f'<table>{terms}</table>' if terms else ''}{paragraphs}"


def _annotated(text: str, row: Line | None) -> str:
    pieces, position = [], 0
    for start, end, note in _notes(text, row):
        pieces += [
            escape(text[position:start]),
            f'<span data-note="{escape(note)}">{escape(text[start:end])}</span>',
        ]
        position = end
    rest = escape(text[position:])
    return f"<code>{''.join(pieces)}{rest}</code>" if pieces else rest


def _notes(text: str, row: Line | None) -> Iterator[tuple[int, int, str]]:
    end = 0
    for label in row.labels if row else read_heading(text):
        if not row or label.quantity.key in row.fields:
            start, end = (
                row.fields[label.quantity.key].span if row else (label.end - len(label.text), label.end)
            )
            yield start, end, f"{label.text}: {label.quantity.meaning}"
    for place in range(end, len(text)) if row else ():
        if text[place] in FLAGS:
            yield place, place + 1, f"{text[place]}: {FLAGS[text[place]]}"
