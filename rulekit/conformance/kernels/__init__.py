"""The compiled part of scoring. Importing `entry` loads numba and the machine code."""
