"""Families of distributions: built in, from a formula, or from SciPy."""
