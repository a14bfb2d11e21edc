"""The SQP method with a line search (Gill, Murray and Saunders 2005)."""
