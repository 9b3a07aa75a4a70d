"""The preview of an import, from a file to a checked table."""
