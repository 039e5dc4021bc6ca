"""Contexts, machines and events, as read and as checked, and the graph that links them."""
