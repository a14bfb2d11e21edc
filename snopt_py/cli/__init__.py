"""The pysnopt command."""
