"""What runs a search: it builds, edits, scores and certifies nets, and names no rule."""
