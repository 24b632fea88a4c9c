"""Commands that put cspy and PathWyse behind the protocol for other solvers."""
