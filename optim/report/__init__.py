"""The reports of searches: a module for each kind of result, and the charts that they show."""
