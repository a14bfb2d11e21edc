"""The methods for nonlinear programs, and the parts from which they are built."""
