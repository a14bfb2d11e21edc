"""The primal-dual barrier method with a filter line search (Wachter and Biegler 2006)."""
