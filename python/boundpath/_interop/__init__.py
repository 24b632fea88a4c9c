"""The graph objects of networkx, igraph, rustworkx, pandas and SciPy, to and from `Parts`."""
