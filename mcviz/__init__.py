"""Watch Monte Carlo methods work and fail."""
