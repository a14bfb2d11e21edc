"""MINOS: the simplex, reduced-gradient and projected Lagrangian methods."""
