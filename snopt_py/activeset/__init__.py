"""The active-set engine: simplex and reduced-Hessian steps on  Ax - s = 0,  l <= (x, s) <= u."""
