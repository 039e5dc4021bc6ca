"""Solvers as data, their processes and limits, and the search for a proof or a counterexample."""
