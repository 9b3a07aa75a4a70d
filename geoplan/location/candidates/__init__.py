"""Candidate sites for a planner who has no list of them."""
