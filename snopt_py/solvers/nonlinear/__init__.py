"""What the solvers of nonlinear problems share."""
