"""What a node of an expression graph does with its left and right arguments.

`Nodes.compute` finds the group of an operation by comparing codes, so each group must stay contiguous.
"""

from typing import Final

VARIABLE: Final = 0
CONSTANT: Final = 1

# Arithmetic.
ADD: Final = 2
SUBTRACT: Final = 3
MULTIPLY: Final = 4
DIVIDE: Final = 5
POWER: Final = 6
ATAN2: Final = 7
NEGATE: Final = 8

# Smooth functions of the left argument.
SQRT: Final = 9
EXP: Final = 10
LOG: Final = 11
LOG10: Final = 12
SIN: Final = 13
COS: Final = 14
TAN: Final = 15
ASIN: Final = 16
ACOS: Final = 17
ATAN: Final = 18
SINH: Final = 19
COSH: Final = 20
TANH: Final = 21
ASINH: Final = 22
ACOSH: Final = 23
ATANH: Final = 24

# Piecewise linear.
ABS: Final = 25
MIN: Final = 26
MAX: Final = 27
WHEN: Final = 28  # It is the right argument if the left is true, and else 0 even if the right is NaN.

# Piecewise constant. True is 1.
FLOOR: Final = 29
TRUNCATE: Final = 30
BELOW: Final = 31
EQUAL: Final = 32
