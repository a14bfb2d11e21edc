"""The option tables, the SPECS grammar, and the matching of keywords."""
