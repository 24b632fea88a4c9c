"""K-BFM on a network that is cut into parts: the cut, the rounds, and the workers that run them."""
