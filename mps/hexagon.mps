* The example of NPSOL's guide (Gill, Murray, Saunders and Wright 1986): the hexagon of largest area
* whose corners are at most 1 apart. The row Dij is the squared distance between corners i and j.
* The linear rows keep the corners in order. hexagon.py has the area and the distances.
NAME          HEXAGON
ROWS
 L  D01
 L  D12
 L  D13
 L  D14
 L  D15
 L  D02
 L  D23
 L  D24
 L  D25
 L  D34
 L  D35
 L  D04
 L  D45
 L  D05
 G  ORDER1
 G  ORDER2
 G  ORDER3
 G  ORDER4
COLUMNS
    X1        D01       1.0            D12       1.0
    X1        D13       1.0            D14       1.0
    X1        D15       1.0            ORDER1    -1.0
    X2        D12       1.0            D02       1.0
    X2        D23       1.0            D24       1.0
    X2        D25       1.0            ORDER1    1.0
    X2        ORDER2    -1.0
    X3        D13       1.0            D23       1.0
    X3        D34       1.0            D35       1.0
    X3        ORDER2    1.0            ORDER3    1.0
    X4        D14       1.0            D24       1.0
    X4        D34       1.0            D04       1.0
    X4        D45       1.0            ORDER3    -1.0
    X4        ORDER4    1.0
    X5        D15       1.0            D25       1.0
    X5        D35       1.0            D45       1.0
    X5        D05       1.0            ORDER4    -1.0
    X6        D01       1.0            D12       1.0
    X6        D13       1.0            D14       1.0
    X6        D15       1.0
    X7        D12       1.0            D02       1.0
    X7        D23       1.0            D24       1.0
    X7        D25       1.0
    X8        D14       1.0            D24       1.0
    X8        D34       1.0            D04       1.0
    X8        D45       1.0
    X9        D15       1.0            D25       1.0
    X9        D35       1.0            D45       1.0
    X9        D05       1.0
RHS
    LIMITS    D01       1.0            D12       1.0
    LIMITS    D13       1.0            D14       1.0
    LIMITS    D15       1.0            D02       1.0
    LIMITS    D23       1.0            D24       1.0
    LIMITS    D25       1.0            D34       1.0
    LIMITS    D35       1.0            D04       1.0
    LIMITS    D45       1.0            D05       1.0
BOUNDS
 FR BOX       X2
 LO BOX       X3        -1.0
 UP BOX       X3        1.0
 FR BOX       X4
 MI BOX       X8
 UP BOX       X8        0.0
 MI BOX       X9
 UP BOX       X9        0.0
 FX INITIAL   X1        0.1
 FX INITIAL   X2        0.125
 FX INITIAL   X3        0.666666
 FX INITIAL   X4        0.142857
 FX INITIAL   X5        0.111111
 FX INITIAL   X6        0.2
 FX INITIAL   X7        0.25
 FX INITIAL   X8        -0.2
 FX INITIAL   X9        -0.25
ENDATA
