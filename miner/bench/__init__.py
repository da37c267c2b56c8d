"""Experiments: logs × miners × parameters × seeds, each run capped, stored and scored alike."""
