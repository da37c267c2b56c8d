"""The shipped rules. `registry` finds them all, so a new one only needs its file."""
