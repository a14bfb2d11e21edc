"""Explaining a log: in words, in plots, and as a page."""
