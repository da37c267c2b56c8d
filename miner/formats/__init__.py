"""Reading logs and nets, and writing models."""
