"""Times boundpath and its peers, and checks every answer. Run it as `python -m benchmarks`."""
