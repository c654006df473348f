"""Runs outside the app: for Python, the command line and exported files."""
