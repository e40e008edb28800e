from stress_strength.files.reader import read_measurements

__all__ = ["read_measurements"]
