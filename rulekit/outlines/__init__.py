"""Outlines: processes as flows and forks nested in each other, and their description length."""
