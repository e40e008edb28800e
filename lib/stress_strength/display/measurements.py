"""The name under which the notebook of version 1.0.0 imports `fit_plots`."""

from stress_strength.display.fit_plots import interference_plot, probability_plots

__all__ = ["interference_plot", "probability_plots"]
