* The least-squares example of LSSOL's guide (Gill, Hammarling, Murray, Saunders and Wright 1986).
* The ten RES rows are the matrix A, and their right-hand sides are b. A has rank 6.
* sample_specs/lssol.spc makes those rows the residuals Ax - b.
NAME          LS1
ROWS
 G  ROW1
 L  ROW2
 G  ROW3
 N  RES1
 N  RES2
 N  RES3
 N  RES4
 N  RES5
 N  RES6
 N  RES7
 N  RES8
 N  RES9
 N  RES10
COLUMNS
    X1        ROW1      1.0            ROW2      1.0
    X1        ROW3      1.0            RES1      1.0
    X1        RES2      1.0            RES3      1.0
    X1        RES4      1.0            RES5      1.0
    X1        RES6      1.0            RES7      1.0
    X1        RES8      1.0            RES9      1.0
    X1        RES10     1.0
    X2        ROW1      1.0            ROW2      2.0
    X2        ROW3      -1.0           RES1      1.0
    X2        RES2      2.0            RES3      1.0
    X2        RES4      1.0            RES5      1.0
    X2        RES6      1.0            RES7      1.0
    X2        RES8      1.0            RES9      1.0
    X3        ROW1      1.0            ROW2      3.0
    X3        ROW3      1.0            RES1      1.0
    X3        RES2      1.0            RES3      3.0
    X3        RES4      1.0            RES5      1.0
    X3        RES6      2.0            RES7      1.0
    X3        RES8      1.0            RES10     1.0
    X4        ROW1      1.0            ROW2      4.0
    X4        ROW3      -1.0           RES1      1.0
    X4        RES2      1.0            RES3      1.0
    X4        RES4      4.0            RES5      3.0
    X4        RES6      1.0            RES7      1.0
    X4        RES9      1.0            RES10     1.0
    X5        ROW1      1.0            ROW2      -2.0
    X5        ROW3      1.0            RES1      1.0
    X5        RES2      1.0            RES3      1.0
    X5        RES4      1.0            RES5      1.0
    X5        RES6      1.0            RES8      1.0
    X5        RES9      1.0            RES10     1.0
    X6        ROW1      1.0            ROW2      1.0
    X6        ROW3      1.0            RES1      1.0
    X6        RES2      1.0            RES3      1.0
    X6        RES4      1.0            RES5      1.0
    X6        RES7      1.0            RES8      1.0
    X6        RES9      1.0            RES10     1.0
    X7        ROW1      1.0            ROW2      1.0
    X7        ROW3      1.0            RES1      1.0
    X7        RES2      2.0            RES3      -1.0
    X7        RES4      1.0            RES5      1.0
    X7        RES7      1.0            RES8      1.0
    X7        RES9      2.0
    X8        ROW1      1.0            ROW2      1.0
    X8        ROW3      1.0            RES1      1.0
    X8        RES3      -1.0           RES4      1.0
    X8        RES5      1.0            RES7      1.0
    X8        RES8      1.0            RES9      2.0
    X8        RES10     2.0
    X9        ROW1      4.0            ROW2      1.0
    X9        ROW3      1.0            RES1      1.0
    X9        RES3      -3.0           RES4      1.0
    X9        RES5      1.0            RES6      -1.0
    X9        RES7      1.0            RES8      1.0
    X9        RES9      3.0            RES10     2.0
RHS
    B         ROW1      2.0            ROW2      2.0
    B         ROW3      1.0            RES1      1.0
    B         RES2      1.0            RES3      1.0
    B         RES4      1.0            RES5      1.0
    B         RES6      1.0            RES7      1.0
    B         RES8      1.0            RES9      1.0
    B         RES10     1.0
RANGES
    WIDTHS    ROW3      3.0
BOUNDS
 MI BOX       X3
 UP BOX       X1        2.0
 UP BOX       X2        2.0
 UP BOX       X3        2.0
 UP BOX       X4        2.0
 UP BOX       X5        2.0
 UP BOX       X6        2.0
 UP BOX       X7        2.0
 UP BOX       X8        2.0
 UP BOX       X9        2.0
 FX INITIAL   X1        1.0
 FX INITIAL   X2        0.5
 FX INITIAL   X3        0.3333
 FX INITIAL   X4        0.25
 FX INITIAL   X5        0.2
 FX INITIAL   X6        0.1667
 FX INITIAL   X7        0.1428
 FX INITIAL   X8        0.125
 FX INITIAL   X9        0.1111
ENDATA
