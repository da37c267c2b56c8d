"""Pictures of a net with the cases that pass through it."""
