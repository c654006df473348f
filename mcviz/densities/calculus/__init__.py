"""Calculus on formulas, in log space: landmarks, asymptotic series, integrals and suprema."""
