"""The one reader for users' own data."""
