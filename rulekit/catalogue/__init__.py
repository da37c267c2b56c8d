"""The shipped rules. `registry` lists them all."""
