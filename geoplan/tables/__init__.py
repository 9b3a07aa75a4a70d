"""Read, check and write users' tables."""
