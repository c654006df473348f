"""Processes that compute the app's runs, so that no run holds up the server."""
