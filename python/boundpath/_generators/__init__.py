"""The thesis's test networks and its rule for choosing a query (section 4.1)."""
