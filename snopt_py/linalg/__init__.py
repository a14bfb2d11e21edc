"""Sparse and dense factorizations, their updates, and the containers they work on."""
