"""Theorems that turn matrices and polynomials into findings. One family of theorems a file."""
