"""The evidence that a verdict needs beyond the first derivatives at one point."""
