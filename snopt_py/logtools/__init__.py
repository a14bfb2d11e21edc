"""Tools that work on finished logs, whichever program wrote them."""
