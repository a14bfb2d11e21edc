"""The functions of silo.py, with a slip in one derivative."""

import silo

funcon = silo.funcon


def funobj(x):
    area, gradient = silo.funobj(x)
    gradient[1] /= 2  # the wall's area is 2 pi r h, not pi r h
    return area, gradient
