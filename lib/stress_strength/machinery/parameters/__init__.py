"""The schema of parameter files."""
