"""The ways in from other tools: SciPy and OpenMDAO. AMPL's is a command, in `cli`."""
