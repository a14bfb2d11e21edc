"""The stages of a solve, from a problem and a plan to a checked solution."""
