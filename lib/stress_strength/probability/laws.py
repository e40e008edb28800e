"""The standard laws, under the path that older code imports."""

from stress_strength.families.laws import ExtremeValue, Gaussian, Law, SciPyLaw

__all__ = ["ExtremeValue", "Gaussian", "Law", "SciPyLaw"]
