"""Stress-strength reliability: the probability that a random strength withstands a random stress."""

__version__ = "1.0.0"
