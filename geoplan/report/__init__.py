"""Writes results as files, and draws their charts."""
