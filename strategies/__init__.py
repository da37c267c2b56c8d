"""The choices that steer a search."""
