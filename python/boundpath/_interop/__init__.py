"""The graph objects of networkx, pandas and SciPy, to and from `Parts`."""
