"""Where the notebooks of release 1.0 look for `Paper`. Today's is in `rerun`."""

from stress_strength.released.paper import Methods, Paper

__all__ = ["Methods", "Paper"]
