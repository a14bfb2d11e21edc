"""The basis files and the solution file."""

from snopt_py.options.declaration import File, Integer, YesNo
from snopt_py.options.table import Options


class BasisAndSolutionFiles(Options):
    old_basis_file = File("Old basis file", 0, "a basis map to start from")
    new_basis_file = File("New basis file", 0, "the basis map, saved as the run goes")
    backup_basis_file = File(
        "Backup basis file", 0, "a second copy of the periodic saves", synonyms=["Backup file"]
    )
    save_frequency = Integer("Save frequency", 100, "iterations between saves")
    insert_file = File("Insert file", 0, "a PUNCH file to start from")
    punch_file = File("Punch file", 0, "the final basis, in MPS style")
    load_file = File("Load file", 0, "a DUMP file to start from")
    dump_file = File("Dump file", 0, "every final state and value, by name")
    solution_file = File("Solution file", 0, "the solution listing, in E format")
    cuts_names = YesNo("Cut names", False, "to 8 characters in the SOLUTION file, to keep its fixed record")
