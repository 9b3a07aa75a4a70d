"""A second process for solving, so that Python's lock never holds up the window."""
