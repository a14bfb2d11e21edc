Begin  The problem follows the End line, so the command need not name one
   Maximize
   Upper bound    10    * for columns that BOUNDS does not mention
End
NAME          FENCE
ROWS
 N  VALUE
 L  WIRE
COLUMNS
    LENGTH    VALUE              3.0   WIRE               2.0
    WIDTH     VALUE              2.0   WIRE               2.0
RHS
    ROLL      WIRE              30.0
ENDATA
