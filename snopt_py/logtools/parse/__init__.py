"""Reading a log back into records."""
