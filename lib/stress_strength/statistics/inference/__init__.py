"""Reliability from measurements: intervals and goodness of fit."""
