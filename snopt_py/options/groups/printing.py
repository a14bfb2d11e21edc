"""What the logs show."""

from snopt_py.options.declaration import Choice, Integer, Switch, YesNo
from snopt_py.options.table import Options


class Printing(Options):
    print_level = Integer("Print level", 1, "0 the exit only, 1 the log, 10 factorizations too")
    print_frequency = Integer("Print frequency", 1, "iterations per PRINT line", synonyms=["Log frequency"])
    summary_frequency = Integer("Summary frequency", 100, "iterations per SUMMARY line")
    solution = Choice(
        "Solution",
        "Yes",
        "whether the PRINT file lists it",
        choices={"Yes": "Yes", "No": "No", "If Optimal, Infeasible, or Unbounded": "If"},
    )
    suppress_parameters = Switch(
        {"Suppress options listing": True, "Suppress parameters": True}, False, "leaves out the Parameters"
    )
    lists_options = Switch(
        {"List": True, "Nolist": False}, True, "whether the PRINT file repeats the options"
    )
    log_style = Choice(
        "Log style",
        "7.2",
        "7.2 gives the labels of the guide, and 7.7 those of that version",
        choices={"7.2": "7.2", "7.7": "7.7"},
    )
    system_information = YesNo("System information", False, "logs tolerance changes and resets too")
