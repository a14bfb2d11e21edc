"""One folder for each solver, with its options, exits and log dialect, and the registry that lists them."""
