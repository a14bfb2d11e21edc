"""The reduced-Hessian method for convex QPs, and three ways to find its search direction."""
