"""The statistics: families, designs, R, estimators, intervals and what a simulation measures."""
