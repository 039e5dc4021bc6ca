"""Proof obligations: plain data that knows no solver, and the rules that generate it."""
