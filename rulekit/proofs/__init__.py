"""Proofs that a rewrite keeps every net sound and free-choice.

`search` finds one, and `checker` alone decides whether it holds.
"""
