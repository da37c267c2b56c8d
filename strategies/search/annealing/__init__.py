"""Refinement: the search, its walk, and the moves that the walk tries."""
