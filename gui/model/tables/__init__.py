"""Edits of a table's cells and rows."""
