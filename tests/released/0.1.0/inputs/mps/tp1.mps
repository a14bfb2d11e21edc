NAME          TP1
* The example of filterSQP's manual, from Duran and Grossmann (1986), with y relaxed to [0, 1].
* The logarithms are in tp1.py.
ROWS
 G  YIELD
 G  DEMAND
 L  ORDER
 L  UNIT1
 L  UNIT2
 L  EITHER
 N  COST
COLUMNS
    X1        COST              10.0   ORDER             -1.0
    X1        UNIT2              1.0
    X2        ORDER              1.0   UNIT1              1.0
    X2        UNIT2             -1.0
    X3        COST              -7.0   YIELD             -0.8
    X3        DEMAND            -1.0
    Y1        COST               5.0   UNIT1             -2.0
    Y1        EITHER             1.0
    Y2        COST               6.0   UNIT2             -2.0
    Y2        EITHER             1.0
    Y3        COST               8.0   DEMAND            -2.0
RHS
    RHS       DEMAND            -2.0   EITHER             1.0
    RHS       COST             -10.0
BOUNDS
 UP BOUNDS    X1                 2.0
 UP BOUNDS    X2                 2.0
 UP BOUNDS    X3                 1.0
 UP BOUNDS    Y1                 1.0
 UP BOUNDS    Y2                 1.0
 UP BOUNDS    Y3                 1.0
ENDATA
