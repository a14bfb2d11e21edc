"""The projected Lagrangian method (Murtagh and Saunders 1982)."""
