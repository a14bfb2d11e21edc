"""Explaining and plotting a run from its log."""
