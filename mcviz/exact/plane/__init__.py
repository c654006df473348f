"""Exact answers for a target in x and y."""
