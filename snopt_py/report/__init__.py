"""The PRINT and SUMMARY files. Every layout is here, and nothing here decides anything about a run."""
