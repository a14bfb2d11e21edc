"""One run from end to end, files included: what the command and the library share."""
