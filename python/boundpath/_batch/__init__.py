"""Many queries in one call, on threads, on processes or on a cluster."""
