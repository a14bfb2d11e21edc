* The silo of silo.mps, but with its radius in micrometres, which scales the problem badly.
NAME          MICRONS
ROWS
 G  VOLUME
 L  HEIGHT
COLUMNS
    RADIUS    VOLUME    1.0
    WALL      VOLUME    1.0            HEIGHT    1.0
    ROOF      VOLUME    1.0            HEIGHT    1.0
RHS
    LIMITS    VOLUME    1000.0         HEIGHT    12.0
BOUNDS
 LO SIZES     RADIUS    1.0E6
 LO SIZES     WALL      2.0
 FX INITIAL   RADIUS    3.0E6
 FX INITIAL   WALL      8.0
 FX INITIAL   ROOF      1.0
ENDATA
