"""Declaring options, and reading them from SPECS lines. Each solver's own table is in its folder."""
