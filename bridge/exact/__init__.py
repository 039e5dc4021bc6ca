"""The exact evaluator, which alone can accept a counterexample.

It shares no code with the SMT encoding, so that one mistake cannot fool both.
"""
