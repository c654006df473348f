"""Typed text becomes a function or a distribution, evaluated in log space."""
