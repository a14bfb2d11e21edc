"""An option table as a SPECS file, and as a page of the manual."""

from collections.abc import Iterator
from typing import Any

from snopt_py.options.declaration import Derived, Ignored, Option, Switch
from snopt_py.options.table import Options


def checklist(options: Options) -> str:
    """Options that no line could set to their defaults appear as comments, so running it changes nothing."""
    lines = [f"Begin {options.solver_name.upper()} options"]
    for title, members in _groups(type(options)):
        lines += ["", f"* {title}", *(_line(option, options) for option in members)]
    return "\n".join([*lines, "", f"End {options.solver_name.upper()} options", ""])


def reference(table: type[Options]) -> str:
    lines = []
    for title, members in _groups(table):
        lines += [f"### {title}", "", "| Option | Value | Default | Meaning |", "|---|---|---|---|"]
        for option in members:
            phrases = ", ".join(f"`{spelling.phrase}`" for spelling in option.spellings())
            cells = phrases, option.expected().replace(" |", ";"), _default(option), option.help
            lines.append(f"| {' | '.join(cells)} |")
        lines.append("")
    return "\n".join(lines)


def describe_option(option: Option[Any]) -> list[tuple[str, str]]:
    if isinstance(option, Ignored):
        return [("", f"It is accepted, but has no effect {option.scope.value}.")]
    phrases = [spelling.phrase for spelling in option.spellings() if spelling.phrase != option.phrase]
    facts = {"Meaning": option.help, "Takes": option.expected(), "Default": _default(option)}
    facts |= {"Also": ", ".join(phrases), "No effect": option.scope.value}
    return [(term, text) for term, text in facts.items() if text]


def _groups(table: type[Options]) -> Iterator[tuple[str, list[Option[Any]]]]:
    for title, names in table.groups.items():
        yield title, [table.declared()[name] for name in names.split()]


def _is_off(option: Option[Any]) -> bool:
    return isinstance(option, Switch) and option.default not in option.shorthands.values()


def _default(option: Option[Any]) -> str:
    if isinstance(option.default, Derived):
        return option.default.description
    if _is_off(option):
        return "off"
    phrase, value = option.write(option.default)
    return value or phrase


def _line(option: Option[Any], options: Options) -> str:
    if option.name not in options.given and (isinstance(option.default, Derived) or _is_off(option)):
        return f"* {option.phrase:<44} * {option.help}; default: {_default(option)}"
    phrase, value = option.write(getattr(options, option.name))
    return f"  {phrase:<32} {value:>11} * {option.help}"
