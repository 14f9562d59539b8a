"""Exact scalars, matrices, polynomials and root location. Knows nothing of systems."""
