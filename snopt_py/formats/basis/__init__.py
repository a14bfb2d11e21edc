"""Basis files: the map, and the two formats that name each variable."""
