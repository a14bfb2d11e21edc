"""The conventions of SNOPT's Fortran interfaces, which snopt-python and pyOptSparse both pass on."""
