"""The grammar of one line of a SPECS file."""

import pyparsing as pp

from snopt_py.model.errors import InputError

LONGEST_LINE = 10_000  # characters before any comment
_COMMENT = pp.Suppress("*" + pp.rest_of_line)
_REMARK = pp.QuotedString("(", end_quote_char=")")
_SEPARATOR = pp.Suppress(pp.Char("=,") | _REMARK)
_QUOTED = pp.Regex(r"""("[^"]*"|'[^']*')""")
_BARE = pp.Regex(r"""[^\s=,*()"'][^\s=,*()]*""")
_BLANKS = pp.Suppress(pp.Regex(r"\s+"))  # pyparsing does not skip all, such as no-break spaces
_LINE = (_QUOTED | _BARE | _SEPARATOR | _BLANKS)[...] + pp.Opt(_COMMENT)


def split_items(line: str) -> list[str]:
    """The words, numbers and quoted texts of a line. Quoted texts keep their quotes."""
    if len(line.partition("*")[0]) > LONGEST_LINE:
        raise InputError(f"the line has more than {LONGEST_LINE} characters")
    try:
        return list(_LINE.parse_string(line, parse_all=True))
    except pp.ParseException as error:
        raise InputError(f"unmatched quote or parenthesis in column {error.column}") from None
