"""The active-set methods for  Ax - s = 0  and  lower <= (x, s) <= upper,  on sparse and on dense factors."""
