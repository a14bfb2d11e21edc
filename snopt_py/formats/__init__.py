"""Reading and writing files: text as people save it, MPS, and bases."""
