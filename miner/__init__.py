"""The engine and the outside world."""
