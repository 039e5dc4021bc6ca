"""Working with a model beyond proving it: running a machine, and deriving a missing guard."""
