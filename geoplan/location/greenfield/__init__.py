"""Where to build when there are no candidates."""
