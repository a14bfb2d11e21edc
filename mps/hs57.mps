* Problem 57 of Hock and Schittkowski (1981): fit a decay curve to 44 measurements, under two constraints.
* hs57.py has the measurements, the residuals and the row CURVED.
NAME          HS57
ROWS
 G  CURVED
 G  SUM
COLUMNS
    LEVEL     CURVED    1.0            SUM       1.0
    RATE      CURVED    1.0            SUM       1.0
RHS
    LIMITS    CURVED    0.09           SUM       1.0
BOUNDS
 LO LEAST     LEVEL     0.4
 LO LEAST     RATE      -4.0
 FX INITIAL   LEVEL     0.4
 FX INITIAL   RATE      0.0
ENDATA
