"""The loops that numba compiles. Python calls them through `machine`, and imports none of them.

`aligning`, `scoring` and `tuning` hold the entries. `workspace` holds what both sides know.
"""
