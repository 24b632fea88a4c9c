"""Many demands placed together, within the capacities of the links."""
