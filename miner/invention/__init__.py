"""Inventing rules: propose rewrites, keep the proved and new ones, and choose those that pay."""
