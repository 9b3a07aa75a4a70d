"""A supply network study as groups and lanes, and the edits of both."""
