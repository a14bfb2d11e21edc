"""The compiled interior method for LPs and convex QPs."""
