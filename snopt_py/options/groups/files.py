"""The basis files and the solution file."""

from snopt_py.options.declaration import File, Integer, YesNo
from snopt_py.options.table import Options


class BasisAndSolutionFiles(Options):
    old_basis_file = File(
        "Old basis file", 0, "The file to start from, if an earlier run saved it as its New basis file."
    )
    new_basis_file = File(
        "New basis file",
        0,
        "The file that gets the basis as the run goes and at its end. Old basis file reads it.",
    )
    backup_basis_file = File(
        "Backup basis file",
        0,
        "The file that gets a second copy of each basis that is saved during the run.",
        synonyms=["Backup file"],
    )
    save_frequency = Integer(
        "Save frequency", 100, "The number of iterations between two saves of the New basis file."
    )
    insert_file = File(
        "Insert file",
        0,
        "The basis file in MPS style to start from. Punch file writes one, and so do other LP solvers.",
    )
    punch_file = File(
        "Punch file", 0, "The file that gets the final basis in MPS style, by name. Insert file reads it."
    )
    load_file = File("Load file", 0, "The file to start from, if an earlier run saved it as its Dump file.")
    dump_file = File(
        "Dump file",
        0,
        "The file that gets the final state and value of every variable, by name. Load file reads it.",
    )
    solution_file = File(
        "Solution file",
        0,
        "The file that gets the listing of the solution, with seven digits in every number.",
    )
    cuts_names = YesNo(
        "Cut names",
        False,
        "Yes cuts names to 8 characters in the Solution file, so that its fields stay in fixed columns.",
    )
