"""Refinement: the search, its annealing, and the moves that it tries."""
