"""Bayesian models, with their exact posteriors and predictions."""
