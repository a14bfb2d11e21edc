"""What paces a run: its counters, its clock and the request to stop."""
