"""The folder that PYOPTSPARSE_IMPORT_SNOPT_FROM names. Each module here is imported by its bare name."""
