"""Many problems, each in a process that can fail without harm to the others."""
