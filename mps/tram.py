"""A tram runs from rest to rest between two stops, against air drag and under a speed limit.

Choose the force per unit mass in each time step, so as to heat the motor least:

    minimize  STEP * sum of force[t]^2
    speed[t+1] = speed[t] + STEP * (force[t] - DRAG * speed[t]^2)
    place[t+1] = place[t] + STEP * speed[t]

Running this file writes tram.mps.gz, which holds the linear parts.
"""

import gzip
from pathlib import Path

import numpy as np

STEPS, STEP = 1000, 0.06  # seconds
DISTANCE, SPEED_LIMIT, MOST_FORCE, DRAG = 640.0, 14.0, 1.1, 0.001


def funobj(x):
    force = x[STEPS:]
    return STEP * force @ force, np.concatenate([np.zeros(STEPS), 2 * STEP * force])


def funcon(speed):
    """With Jacobian Sparse, the derivatives may be listed in the order of the MPS entries."""
    next_speed = np.append(speed[1:], 0.0)
    by_column = np.column_stack([np.ones(STEPS), 2 * STEP * DRAG * speed - 1])
    return next_speed - speed + STEP * DRAG * speed**2, by_column.ravel()[1:]


def cards():
    steps = range(STEPS)
    yield from (
        "NAME TRAM",
        "ROWS",
        *(f" E PUSH{t}" for t in steps),
        *(f" E MOVE{t}" for t in steps),
        "COLUMNS",
    )
    for t in steps:
        yield from [f" SPEED{t} PUSH{t - 1} 1"] * (t > 0)
        yield f" SPEED{t} PUSH{t} -1 MOVE{t} {-STEP}"
    yield from (f" FORCE{t} PUSH{t} {-STEP}" for t in steps)
    yield from (f" PLACE{t} MOVE{t - 1} 1 MOVE{t} -1" for t in steps[1:])
    yield from ("RHS", f" RHS MOVE{STEPS - 1} {-DISTANCE}", "BOUNDS", " FX LIMITS SPEED0 0")
    yield from (f" UP LIMITS SPEED{t} {SPEED_LIMIT}" for t in steps[1:])
    for t in steps:
        yield from (f" LO LIMITS FORCE{t} {-MOST_FORCE}", f" UP LIMITS FORCE{t} {MOST_FORCE}")
    for t in steps:  # speeds on a parabola cover the distance, but break the speed limit
        yield f" FR INITIAL SPEED{t} {6 * DISTANCE * t * (STEPS - t) / (STEP * STEPS**3):.4f}"
    yield "ENDATA\n"


if __name__ == "__main__":
    Path(__file__).with_suffix(".mps.gz").write_bytes(gzip.compress("\n".join(cards()).encode(), mtime=0))
