"""What the evidence suggests, as plain values. The rules turn these into matches."""
