"""The differential stress test: every kind of query, on every kind of weight, against the oracle.

`weights` and `shapes` make the networks, and `cases` turns a seed into one with its queries.
`checks` has a module for each feature, `verdicts` says what a right answer is, and `watchdog` runs
the cases in child processes.
"""
