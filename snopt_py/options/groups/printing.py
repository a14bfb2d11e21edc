"""What the logs show."""

from snopt_py.options.declaration import Choice, Integer, Switch, YesNo
from snopt_py.options.table import Options


class Printing(Options):
    print_level = Integer(
        "Print level",
        1,
        "How much the logs show: 0 only the exit, 1 the iterations too, 10 the factorizations too.",
    )
    print_frequency = Integer(
        "Print frequency",
        1,
        "The PRINT file gets one line for so many simplex or QP iterations. 0 gives no such lines.",
        synonyms=["Log frequency"],
    )
    summary_frequency = Integer(
        "Summary frequency",
        100,
        "The SUMMARY gets one line for so many simplex or QP iterations. 0 gives no such lines.",
    )
    solution = Choice(
        "Solution",
        "Yes",
        "Whether the PRINT file lists the value of every row and column at the end.",
        choices={"Yes": "Yes", "No": "No", "If Optimal, Infeasible, or Unbounded": "If"},
    )
    suppress_parameters = Switch(
        {"Suppress options listing": True, "Suppress parameters": True},
        False,
        "This leaves the Parameters block, which lists the options' values, out of the PRINT file.",
    )
    lists_options = Switch(
        {"List": True, "Nolist": False},
        True,
        "List repeats your option lines at the top of the PRINT file, and Nolist does not.",
    )
    log_style = Choice(
        "Log style",
        "7.2",
        "The version of the original whose labels the logs use. 7.2 is that of the user's guide, and "
        "parsers for recent logs need 7.7.",
        choices={"7.2": "7.2", "7.7": "7.7"},
    )
    system_information = YesNo(
        "System information",
        False,
        "Yes adds lines to the logs when a working tolerance changes, EXPAND starts again, or variables are "
        "swapped into the basis.",
    )
