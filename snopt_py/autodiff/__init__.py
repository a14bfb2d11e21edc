"""Expression graphs, and their values and derivatives."""
