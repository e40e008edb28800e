"""Families, systems, and the probability that a system holds or fails."""
