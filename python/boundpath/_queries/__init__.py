"""The public queries, and what they share: the request, the methods and the explanations."""
