"""An option table as a SPECS file, and as a page of the manual."""

import re
import textwrap
from collections.abc import Iterator
from typing import Any

from snopt_py.options.declaration import Derived, Ignored, Option, Switch
from snopt_py.options.table import Options
from snopt_py.options.tables import OptionTables

COMMENT_WIDTH = 61  # so that a line has at most 110 characters


def checklist(tables: OptionTables, options: Options) -> str:
    """Options that no line could set to their defaults appear as comments, so running it changes nothing."""
    lines = [f"Begin {options.solver_name.upper()} options"]
    for title, members in _groups(tables, options.solver_name):
        lines += ["", f"* {title}"]
        lines += (line for option in members for line in _entry(tables, option, options))
    return "\n".join([*lines, "", f"End {options.solver_name.upper()} options", ""])


def reference(tables: OptionTables, solver: str) -> str:
    lines = []
    for title, members in _groups(tables, solver):
        lines += [f"## {title}", "", "| Option | Value | Default | Meaning |", "|---|---|---|---|"]
        for option in members:
            phrases = ", ".join(f"`{spelling.phrase}`" for spelling in option.spellings())
            cells = phrases, option.expected().replace(" |", ";"), _default(tables, option), option.help
            lines.append(f"| {' | '.join(cells)} |")
        lines.append("")
    lines += ["## With `Methods Documented`", "", "| Option | Default |", "|---|---|"]
    declared, defaults = tables.declared(solver), tables[solver].documented_defaults
    for name in filter(declared.__contains__, defaults):
        lines.append(f"| `{declared[name].phrase}` | {_default(tables, declared[name], defaults[name])} |")
    return "\n".join([*lines, ""])


def describe_option(tables: OptionTables, option: Option[Any]) -> list[tuple[str, str]]:
    if isinstance(option, Ignored):
        return [("", f"It is accepted, but has no effect {option.scope.value}.")]
    phrases = [spelling.phrase for spelling in option.spellings() if spelling.phrase != option.phrase]
    facts = {"Meaning": option.help, "Takes": option.expected(), "Default": _default(tables, option)}
    facts |= {"Also": ", ".join(phrases), "No effect": option.scope.value}
    return [(term, text) for term, text in facts.items() if text]


def _groups(tables: OptionTables, solver: str) -> Iterator[tuple[str, list[Option[Any]]]]:
    declared = tables.declared(solver)
    for title, names in tables[solver].groups.items():
        yield title, [declared[name] for name in names.split()]


def _is_off(option: Option[Any]) -> bool:
    return isinstance(option, Switch) and option.default not in option.shorthands.values()


def _default(tables: OptionTables, option: Option[Any], default: object = None) -> str:
    default = option.default if default is None else default
    if isinstance(default, Derived):
        return re.sub(
            r"\{(\w+)\}", lambda name: " and ".join(tables.solvers_with(name[1])), default.description
        )
    if _is_off(option):
        return "off"
    phrase, value = option.write(default)
    return value or phrase


def _entry(tables: OptionTables, option: Option[Any], options: Options) -> list[str]:
    """Return an option's line, with its help as a comment that may go on below it."""
    default, comment = options.default_of(option), option.help
    is_open = isinstance(option.default, Derived) or isinstance(default, Derived) or _is_off(option)
    if is_open and option.name not in options.given:
        line, comment = f"* {option.phrase:<44}", f"{comment} Default: {_default(tables, option, default)}."
    else:
        phrase, value = option.write(getattr(options, option.name))
        line = f"  {phrase:<32} {value:>11}"
    first, *rest = textwrap.wrap(comment, COMMENT_WIDTH, break_on_hyphens=False)
    return [f"{line} * {first}", *(f"{'':46} * {more}" for more in rest)]
