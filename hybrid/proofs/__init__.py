"""Existence, exact bounds, refutations and rays."""
